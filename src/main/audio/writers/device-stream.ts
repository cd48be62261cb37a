// What a writer needs of a back end. Frames are interleaved 32-bit floats.

import type { Device } from "../contract/route";

export interface DeviceStreamOptions {
  /** How much the stream can keep queued. */
  queueFrames: number;
  /** It need not call `onWritable` while it has more than this. */
  wakeFrames?: number;
  /** How much it asks for at a time. */
  periodFrames: number;
  onWritable(): void;
  /** The sound server has found too little queued. */
  onUnderrun(): void;
  /** Answers `requestTiming`: `frame` is heard `inUs` from now, or somewhat before. */
  onTiming(frame: number, inUs: number): void;
  /** The stream has ended by itself, as when its device is removed. */
  onLost(reason: Error): void;
}

/** A stream that never waits for data: once started, its frames are a clock. */
export interface DeviceStream {
  /** More than the queue holds once the stream has run on without data. */
  writableFrames(): number;
  /** Seeks first: forward over what has been played, or back to write over what is queued. */
  write(samples: Float32Array, frames: number, seekFrames: number): void;
  /**
   * Replaces frames that begin `backFrames` before the end of the queue, and goes back to
   * that end, whose frame is `lastFrame`. Only a sound server has groups, which need this.
   */
  overwrite?(
    samples: Float32Array,
    frames: number,
    backFrames: number,
    lastFrame: Float32Array,
  ): void;
  requestTiming(): void;
  close(): void;
}

/** Throws if the device cannot be opened. No callback is called before it has returned. */
export type OpenStream = (device: Device, options: DeviceStreamOptions) => DeviceStream;
