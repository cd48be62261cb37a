const CORNER_HZ = 30;

/**
 * The peak of one channel, without an offset or a rumble below hearing. Programs send those to keep
 * an amplifier awake.
 */
export class PeakMeter {
  private readonly rate: number;
  private first = 0;
  private second = 0;

  constructor(sampleRate: number) {
    this.rate = (2 * Math.PI * CORNER_HZ) / sampleRate;
  }

  peakOf(samples: Float32Array): number {
    const { rate } = this;
    let { first, second } = this;
    let peak = 0;
    for (let index = 0; index < samples.length; index++) {
      const once = samples[index]! - first;
      const twice = once - second;
      first += rate * once;
      second += rate * twice;
      if (Math.abs(twice) > peak) peak = Math.abs(twice);
    }
    // Numbers that decay for ever become subnormal, and slow. One that is no number would stay so.
    this.first = Math.abs(first) > 1e-12 ? first : 0;
    this.second = Math.abs(second) > 1e-12 ? second : 0;
    return peak;
  }
}
