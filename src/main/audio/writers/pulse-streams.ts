import type { PulseConnection } from "../../../native/pulse/connection";
import { PlaybackStream } from "../../../native/pulse/playback-stream";
import type { OpenStream } from "./device-stream";

export function pulseStreams(connection: PulseConnection): OpenStream {
  return ({ name, sampleRate, channels, quantized }, options) =>
    new PlaybackStream(connection, {
      ...options,
      device: name,
      title: "Rooms",
      sampleRate,
      channels,
      quantized,
    });
}
