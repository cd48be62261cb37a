import Fft from "fft.js";
import { PROBE_RATE } from "../../audio/contract/probe";

/** Of the probe's largest power. It keeps noise from being raised where the probe has nothing. */
const REGULARIZATION = 1e-6;

/** 0 outside the band, 1 inside, and a raised cosine across each edge. */
export function band(
  hz: number,
  [from, full]: [number, number],
  [fading, to]: [number, number],
): number {
  const share = Math.min(1, (hz - from) / (full - from), (to - hz) / (to - fading));
  return share > 0 ? Math.sin((share * Math.PI) / 2) ** 2 : 0;
}

/** Turns a recording of a probe into what a single click would have given. Complex numbers are interleaved. */
export class Deconvolution {
  private readonly fft: Fft;
  private readonly inverse: Float64Array;

  /** `size` is a power of two, and no less than a recording's length. */
  constructor(
    probe: Float32Array,
    readonly size: number,
  ) {
    this.fft = new Fft(size);
    const spectrum = this.spectrumOf(probe);
    const powerAt = (at: number): number => spectrum[at]! ** 2 + spectrum[at + 1]! ** 2;
    let largest = 0;
    for (let at = 0; at < size; at += 2) largest = Math.max(largest, powerAt(at));
    for (let at = 0; at < size; at += 2) {
      const power = powerAt(at) + largest * REGULARIZATION;
      spectrum[at]! /= power;
      spectrum[at + 1]! /= -power;
    }
    this.inverse = spectrum;
  }

  /** Only the bins below half the sample rate are valid. */
  spectrumOf(samples: ArrayLike<number>): Float64Array {
    const [padded, spectrum] = [new Float64Array(this.size), new Float64Array(2 * this.size)];
    padded.set(samples);
    this.fft.realTransform(spectrum, padded);
    return spectrum;
  }

  /** The response in one band, as an analytic signal: its real part is the wave, and its size the envelope. */
  responseOf(spectrum: Float64Array, weightAt: (hz: number) => number): Float64Array {
    const { size, inverse } = this;
    const [product, response] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    for (let at = 2; at < size; at += 2) {
      const weight = 2 * weightAt((at * PROBE_RATE) / (2 * size));
      product[at] = weight * (spectrum[at]! * inverse[at]! - spectrum[at + 1]! * inverse[at + 1]!);
      product[at + 1] =
        weight * (spectrum[at]! * inverse[at + 1]! + spectrum[at + 1]! * inverse[at]!);
    }
    this.fft.inverseTransform(response, product);
    return response;
  }
}

export function powersOf(response: Float64Array): Float64Array {
  const powers = new Float64Array(response.length / 2);
  for (let at = 0; at < powers.length; at++)
    powers[at] = response[2 * at]! ** 2 + response[2 * at + 1]! ** 2;
  return powers;
}
