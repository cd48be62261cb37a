// libpulse checks that a seek is a whole number of frames, but in unsigned arithmetic. So on a 64-bit
// system it refuses every relative seek back, unless the size of a frame is a power of two. Both
// servers take such a seek, and nothing else does its job: an absolute one makes the server ask for
// data at once, and a stream with further, silent channels would be remapped on its way.

import koffi from "koffi";
import { libpulse } from "./library";
import { ONE_BLOCK_BYTES } from "./stream";
import { SampleSpec, type Pointer } from "./structs";

const SEEK_RELATIVE = 0;
const SEEK_ABSOLUTE = 1;
const CHANNELS_AT = koffi.offsetof(SampleSpec, "channels");

/** Writes interleaved floats anywhere in a stream's queue. The stream must be open. */
export class StreamWrites {
  private readonly pa = libpulse();
  private readonly frameBytes: number;
  /** libpulse's own copy, which the server has no part in. */
  private readonly sampleSpec: Pointer;

  constructor(
    private readonly stream: Pointer,
    private readonly channels: number,
  ) {
    this.frameBytes = channels * Float32Array.BYTES_PER_ELEMENT;
    this.sampleSpec = this.pa.pa_stream_get_sample_spec(stream);
  }

  /** At a frame that is counted from the stream's start. */
  at(frame: number, samples: Float32Array, frames: number): void {
    this.send(frame, SEEK_ABSOLUTE, samples, frames);
  }

  /** `gapFrames` after the end of the last write. Below zero, before it. */
  after(gapFrames: number, samples: Float32Array, frames: number): void {
    if (gapFrames >= 0) return this.send(gapFrames, SEEK_RELATIVE, samples, frames);
    // For one block, which it has no need to cut, libpulse takes a frame to be one sample.
    const first = Math.min(frames, Math.floor(ONE_BLOCK_BYTES / this.frameBytes));
    koffi.encode(this.sampleSpec, CHANNELS_AT, "uint8", 1);
    try {
      this.send(gapFrames, SEEK_RELATIVE, samples, first);
    } finally {
      koffi.encode(this.sampleSpec, CHANNELS_AT, "uint8", this.channels);
    }
    if (first < frames) this.after(0, samples.subarray(first * this.channels), frames - first);
  }

  private send(seekFrames: number, seek: number, samples: Float32Array, frames: number): void {
    const { pa, stream, frameBytes } = this;
    pa.pa_stream_write(stream, samples, frames * frameBytes, null, seekFrames * frameBytes, seek);
  }
}
