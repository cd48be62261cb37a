/** A factor that reaches each new target in a straight line. */
export class Ramp {
  private target: number;
  private remainingUs = 0;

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
