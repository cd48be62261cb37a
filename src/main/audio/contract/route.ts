import type { Encoding } from "../../../native/portaudio/library";

/** One side of a room, on one channel of a device. */
export interface Tap {
  side: "left" | "right";
  channel: number;
  /** Linear. It holds a pair's own volume, and the halving of a mono mix. */
  gain: number;
}

/** What a writer opens: a whole output, or the master of several pairs. */
export interface Device {
  /** Differs once the device has been away, even if all else is as before. */
  key: string;
  name: string;
  sampleRate: number;
  channels: string[];
  /** Its position moves by quanta, as on PipeWire. */
  quantized: boolean;
  /** `channels` are not the sink's own, and the sound server maps them as it would an app's. */
  remix?: boolean;
  /** For a virtual sink: the indexes of the sinks that its sound goes on to. */
  leadsTo?: number[];
  /** The samples that it takes through PortAudio. A sound server converts by itself. */
  encoding?: Encoding;
}

/** Where a room's sound goes. */
export interface Route {
  device: Device;
  taps: Tap[];
}
