import { MAX_BLOCK_FRAMES } from "./resampler";

/** The gain may fall by 1 in this time, and rise by 1 in that. */
const ATTACK_SECONDS = 0.003;
const RELEASE_SECONDS = 2;

const ceilings = new Float32Array(MAX_BLOCK_FRAMES);

/**
 * Keeps one room's channels within full scale, and leaves them untouched if they are. It looks ahead
 * only within a block, so it adds no latency.
 */
export class Limiter {
  private gain = 1;

  get isLimiting(): boolean {
    return this.gain < 1;
  }

  reset(): void {
    this.gain = 1;
  }

  /** `output` is interleaved, with `stride` channels. */
  apply(
    output: Float32Array,
    channels: readonly number[],
    stride: number,
    { frames, sampleRate }: { frames: number; sampleRate: number },
  ): void {
    if (!this.isLimiting && !exceeds(output, channels, stride, frames)) return;
    const attack = 1 / (ATTACK_SECONDS * sampleRate);
    const release = 1 / (RELEASE_SECONDS * sampleRate);
    const allowedAt = (frame: number): number => {
      let peak = 1;
      for (const channel of channels) {
        peak = Math.max(peak, Math.abs(output[frame * stride + channel]!) || 0);
      }
      return 1 / peak;
    };
    for (let frame = frames - 1, ceiling = 1; frame >= 0; frame--) {
      ceilings[frame] = ceiling = Math.min(allowedAt(frame), ceiling + attack);
    }
    for (let frame = 0; frame < frames; frame++) {
      const smooth = Math.min(this.gain + release, Math.max(ceilings[frame]!, this.gain - attack));
      this.gain = Math.min(smooth, allowedAt(frame));
      for (const channel of channels) output[frame * stride + channel]! *= this.gain;
    }
  }
}

function exceeds(
  output: Float32Array,
  channels: readonly number[],
  stride: number,
  frames: number,
): boolean {
  for (const channel of channels) {
    for (let at = channel, end = frames * stride; at < end; at += stride) {
      if (Math.abs(output[at]!) > 1) return true;
    }
  }
  return false;
}
