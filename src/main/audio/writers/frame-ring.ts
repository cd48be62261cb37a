/** A queue of interleaved frames that can be written again until they are read. Gaps are silence. */
export class FrameRing {
  readFrame = 0;
  /** Behind `readFrame` once reading has run on without data. */
  writeFrame = 0;
  private readonly samples: Float32Array;

  constructor(
    private readonly capacityFrames: number,
    private readonly channels: number,
  ) {
    this.samples = new Float32Array(capacityFrames * channels);
  }

  /** Seeks first. What falls before `readFrame`, or beyond the capacity, is dropped. */
  write(samples: Float32Array, frames: number, seekFrames: number): void {
    const start = this.writeFrame + seekFrames;
    this.eachPart(this.writeFrame, start, (part) => part.fill(0));
    this.eachPart(start, start + frames, (part, offset) =>
      part.set(samples.subarray(offset, offset + part.length)),
    );
    this.writeFrame = start + frames;
  }

  /** Fills all of `into`. */
  read(into: Float32Array): void {
    const end = this.readFrame + into.length / this.channels;
    into.fill(0);
    this.eachPart(this.readFrame, Math.min(end, this.writeFrame), (part, offset) =>
      into.set(part, offset),
    );
    this.readFrame = end;
  }

  /** The stored parts of a range of frames, each with its offset in samples from `from`. */
  private eachPart(
    from: number,
    to: number,
    visit: (part: Float32Array, offset: number) => void,
  ): void {
    const { capacityFrames, channels } = this;
    const end = Math.min(to, this.readFrame + capacityFrames);
    for (let frame = Math.max(from, this.readFrame); frame < end;) {
      const place = frame % capacityFrames;
      const frames = Math.min(end - frame, capacityFrames - place);
      visit(
        this.samples.subarray(place * channels, (place + frames) * channels),
        (frame - from) * channels,
      );
      frame += frames;
    }
  }
}
