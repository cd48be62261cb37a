import type { Stereo } from "../sources/run";

/** A factor that reaches each new target in a straight line. */
export class Ramp {
  remainingUs = 0;
  private target: number;

  constructor(
    public value: number,
    private readonly durationUs: number,
  ) {
    this.target = value;
  }

  get silent(): boolean {
    return this.value === 0 && this.target === 0;
  }

  aimAt(target: number): void {
    if (target === this.target) return;
    this.target = target;
    this.remainingUs = this.durationUs;
  }

  jumpTo(value: number): void {
    this.target = value;
    this.finish();
  }

  finish(): void {
    this.value = this.target;
    this.remainingUs = 0;
  }

  /** Moves on by a block. */
  advance(blockUs: number): void {
    if (blockUs >= this.remainingUs) return this.finish();
    this.value += ((this.target - this.value) * blockUs) / this.remainingUs;
    this.remainingUs -= blockUs;
  }
}

/** Adds `source` to every `stride`th sample of `target`, with a gain that runs from one to another. */
export function addScaled(
  source: Float32Array,
  frames: number,
  fromGain: number,
  toGain: number,
  target: Float32Array,
  offset: number,
  stride: number,
): void {
  if (fromGain === toGain) {
    for (let frame = 0, index = offset; frame < frames; frame++, index += stride) {
      target[index]! += source[frame]! * toGain;
    }
    return;
  }
  const slope = (toGain - fromGain) / frames;
  for (let frame = 0, index = offset; frame < frames; frame++, index += stride) {
    target[index]! += source[frame]! * (fromGain + slope * frame);
  }
}

interface SteadyTap {
  channel: number;
  ramp: Ramp;
}

/** The same for both sides at once, at steady gains. That is the usual case, and takes one pass. */
export function addBoth(
  { left, right }: Stereo,
  frames: number,
  leftTap: SteadyTap,
  rightTap: SteadyTap,
  target: Float32Array,
  stride: number,
): void {
  const [leftGain, rightGain] = [leftTap.ramp.value, rightTap.ramp.value];
  const apart = rightTap.channel - leftTap.channel;
  for (let frame = 0, index = leftTap.channel; frame < frames; frame++, index += stride) {
    target[index]! += left[frame]! * leftGain;
    target[index + apart]! += right[frame]! * rightGain;
  }
}

/** In place, by a gain that runs from one to another. */
export function scale(
  { left, right }: Stereo,
  frames: number,
  fromGain: number,
  toGain: number,
): void {
  for (let frame = 0; frame < frames; frame++) {
    const gain = fromGain + ((toGain - fromGain) * frame) / frames;
    left[frame]! *= gain;
    right[frame]! *= gain;
  }
}
