// A quiet tone on one channel after another, to find out which speakers they lead to.

const PEAK = 10 ** (-26 / 20);
/** The right is a fifth above the left, so that they can be told apart from the next room. */
const FREQUENCIES_HZ = [440, 660];
/** Silence before each tone. A card that has slept loses its first moment. */
export const GAP_SECONDS = 0.25;
const TONE_SECONDS = 0.5;
const RAMP_SECONDS = 0.05;

/** Interleaved frames of `channelCount`, silent but for a tone on each of `targets` in turn. */
function renderTone(targets: number[], channelCount: number, sampleRate: number): Float32Array {
  const gapFrames = Math.round(GAP_SECONDS * sampleRate);
  const toneFrames = Math.round(TONE_SECONDS * sampleRate);
  const samples = new Float32Array(targets.length * (gapFrames + toneFrames) * channelCount);
  for (const [turn, channel] of targets.entries()) {
    const step = (2 * Math.PI * (FREQUENCIES_HZ[turn] ?? 0)) / sampleRate;
    const start = turn * (gapFrames + toneFrames) + gapFrames;
    for (let frame = 0; frame < toneFrames; frame++) {
      const ramp = Math.min(1, Math.min(frame, toneFrames - frame) / (RAMP_SECONDS * sampleRate));
      const gain = PEAK * Math.sin((ramp * Math.PI) / 2) ** 2;
      samples[(start + frame) * channelCount + channel] = gain * Math.sin(step * frame);
    }
  }
  return samples;
}

export class Tone {
  /** Goes on counting after the end. */
  playedFrames = 0;
  private samples: Float32Array;

  constructor(
    targets: number[],
    private readonly channelCount: number,
    private readonly sampleRate: number,
  ) {
    this.samples = renderTone(targets, channelCount, sampleRate);
  }

  get frames(): number {
    return this.samples.length / this.channelCount;
  }

  /** Mixes its next frames into `block`. */
  addTo(block: Float32Array): void {
    const start = this.playedFrames * this.channelCount;
    const part = this.samples.subarray(start, start + block.length);
    for (let index = 0; index < part.length; index++) block[index]! += part[index]!;
    this.playedFrames += block.length / this.channelCount;
  }

  fadeOut(): void {
    const { playedFrames, channelCount } = this;
    const start = playedFrames * channelCount;
    const end = start + Math.round(RAMP_SECONDS * this.sampleRate) * channelCount;
    const samples = (this.samples = this.samples.subarray(0, end));
    for (let index = start; index < samples.length; index++) {
      samples[index]! *= (samples.length - index) / (samples.length - start);
    }
  }
}
