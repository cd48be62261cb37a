/**
 * A copy of what a writer has queued. When it writes a stretch again, a channel that has changed
 * fades over from what was there, and every other channel stays as it was, to the bit.
 */
export class QueuedAudio {
  /** Nothing but silence has been queued from this frame on. */
  silentFrom = 0;
  private readonly ring: Float32Array;
  private readonly channels: { validUntil: number; fading: boolean }[];

  constructor(
    private readonly capacityFrames: number,
    channelCount: number,
    private readonly fadeFrames: number,
  ) {
    this.ring = new Float32Array(capacityFrames * channelCount);
    this.channels = Array.from({ length: channelCount }, () => ({ validUntil: 0, fading: false }));
  }

  /** These channels are out of date from a frame on, which is where the next block starts. */
  invalidate(changed: Iterable<number>, frame: number): void {
    for (const index of changed) {
      const channel = this.channels[index];
      if (!channel) continue;
      channel.fading = channel.validUntil >= frame + this.fadeFrames;
      channel.validUntil = frame;
    }
  }

  /** Brings a freshly rendered block in line with what was queued there, and keeps it. */
  merge(firstFrame: number, samples: Float32Array, frames: number): void {
    const { ring, capacityFrames } = this;
    const stride = this.channels.length;
    this.channels.forEach((channel, index) => {
      const { fading, validUntil } = channel;
      const count = Math.min(frames, fading ? this.fadeFrames : validUntil - firstFrame);
      for (let frame = 0; frame < count; frame++) {
        const at = frame * stride + index;
        const before = ring[((firstFrame + frame) % capacityFrames) * stride + index]!;
        samples[at] = fading ? before + ((samples[at]! - before) * frame) / count : before;
      }
      channel.fading = false;
      channel.validUntil = Math.max(validUntil, firstFrame + frames);
    });

    let sounding = frames * stride;
    while (sounding > 0 && samples[sounding - 1] === 0) sounding--;
    if (sounding > 0) this.silentFrom = Math.max(this.silentFrom, firstFrame + frames);

    const start = (firstFrame % capacityFrames) * stride;
    const beforeWrap = Math.min(frames * stride, ring.length - start);
    ring.set(samples.subarray(0, beforeWrap), start);
    ring.set(samples.subarray(beforeWrap, frames * stride));
  }

  /** As many of these frames as lie in one piece. */
  stretch(firstFrame: number, frames: number): Float32Array {
    const start = (firstFrame % this.capacityFrames) * this.channels.length;
    return this.ring.subarray(start, start + frames * this.channels.length);
  }
}
