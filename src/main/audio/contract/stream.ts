// How audio enters playback. A bridge feeds these from a server, a group from its sink.

import type { StreamFormat } from "../../../shared/formats";

/** The clock in which a stream's timestamps are given. Rooms that share one object play as one. */
export interface SourceClock {
  /** Not rounded: playback needs fractions of a microsecond. */
  toSourceUs(localUs: number): number;
  /** Source microseconds per local microsecond, less one. Positive: the source runs fast. */
  readonly drift: number;
}

export interface StreamInput {
  /** Begins a stream, or changes the format of the chunks that follow in a running one. */
  start(format: StreamFormat, clock: SourceClock): void;
  /** Queues an encoded chunk. The input keeps `payload`, so the caller must not reuse it. */
  push(sourceUs: number, payload: Uint8Array): void;
  /** Drops the chunks stamped `fromSourceUs` or later; with no argument, all of them. */
  clear(fromSourceUs?: number): void;
  /** Stops the sound at once. Harmless with no stream running. */
  end(): void;
}

/** How long before its time a chunk must be known, to be heard whole from a standing start. */
export const START_LEAD_MS = 180;

/** How far ahead of the loudspeaker a running writer needs the audio, and cannot take it back. */
export const WRITE_AHEAD_MS = 130;

/** How far ahead it works when it can. It may go back by as much, to write again. */
export const DEEP_QUEUE_MS = 480;

/** At least `ms`, and a power of two: PipeWire rounds its quantum down to one. */
export function periodFrames(ms: number, sampleRate: number): number {
  return 2 ** Math.ceil(Math.log2((ms * sampleRate) / 1000));
}

const QUICK_DEVICE_MS = 45;

/** What a slow device, such as Bluetooth, needs beyond the times above. In steps, so it is stable. */
export function extraLatencyMs(deviceLatencyMs: number): number {
  return 10 * Math.ceil(Math.max(0, deviceLatencyMs - QUICK_DEVICE_MS) / 10);
}

/** How audio leaves playback for a server that has asked for a source. */
export interface StreamOutput {
  /** `localUs` is when the chunk's first frame was recorded. */
  start(format: StreamFormat, onChunk: (localUs: number, payload: Uint8Array) => void): void;
  stop(): void;
}

/** A room's output or a speaker, as a sound that is about to begin sees it. */
export interface Outlet {
  /** When the first frame is heard that the sound could have. Null while that is not known. */
  freeFromUs: number | null;
  /** It is worth waiting for. */
  isComing: boolean;
}
