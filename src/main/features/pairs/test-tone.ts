import type { PulseConnection } from "../../../native/pulse/connection";
import type { Sink } from "../../../native/pulse/introspect";
import { PlaybackStream } from "../../../native/pulse/playback-stream";
import { GAP_SECONDS, Tone } from "../../audio/contract/tone";
import { UserError } from "../../base/errors";

const POLL_MS = 50;
const TIMEOUT_MS = 10_000;

/** Settles when the tone has been heard, or has faded out after `signal`. */
export function playTone(
  connection: PulseConnection,
  sink: Sink,
  channels: readonly string[],
  signal: AbortSignal,
): Promise<void> {
  const { sampleRate } = sink;
  const width = sink.channels.length;
  const targets = channels.map((channel) => sink.channels.indexOf(channel));
  const tone = new Tone(targets, width, sampleRate);
  if (signal.aborted) return Promise.resolve();
  signal.addEventListener("abort", () => tone.fadeOut());

  return new Promise((resolve, reject) => {
    const finish = (problem?: string): void => {
      clearInterval(poll);
      clearTimeout(deadline);
      stream.close();
      if (problem) reject(new UserError(`The tone could not be played (${problem})`));
      else resolve();
    };
    const stream = new PlaybackStream(connection, {
      device: sink.name,
      title: "Test tone",
      sampleRate,
      channels: sink.channels,
      queueFrames: Math.round(GAP_SECONDS * sampleRate),
      periodFrames: Math.round(sampleRate / 50),
      onWritable() {
        const part = new Float32Array(stream.writableFrames() * width);
        tone.addTo(part);
        if (part.length > 0) stream.write(part, part.length / width);
      },
      onTiming(frame, inUs) {
        if (frame - (inUs / 1e6) * sampleRate >= tone.frames) finish();
      },
      onLost: (reason) => finish(reason.message),
    });
    const poll = setInterval(() => stream.requestTiming(), POLL_MS);
    const deadline = setTimeout(() => finish("the output takes no sound"), TIMEOUT_MS);
  });
}
