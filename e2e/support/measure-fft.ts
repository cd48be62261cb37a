import Fft from "fft.js";

export interface Spectrum {
  re: Float64Array;
  im: Float64Array;
}

const transforms = new Map<number, Fft>();
const hannWindows = new Map<number, Float64Array>();

/** The spectrum of `samples` under a Hann window, padded to a power of two of `minSize` or more. */
export function taperedSpectrum(samples: Float32Array, minSize: number): Spectrum {
  const size = 2 ** Math.ceil(Math.log2(minSize));
  const spectrum = { re: new Float64Array(size), im: new Float64Array(size) };
  const taper = hann(samples.length);
  for (let index = 0; index < samples.length; index++) {
    spectrum.re[index] = samples[index]! * taper[index]!;
  }
  fft(spectrum);
  return spectrum;
}

/** In place and unscaled. With `re` and `im` swapped it is the inverse. */
export function fft({ re, im }: Spectrum): void {
  const size = re.length;
  const transform = transforms.get(size) ?? new Fft(size);
  transforms.set(size, transform);
  const [input, output] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  for (let index = 0; index < size; index++) {
    input[2 * index] = re[index]!;
    input[2 * index + 1] = im[index]!;
  }
  transform.transform(output, input);
  for (let index = 0; index < size; index++) {
    re[index] = output[2 * index]!;
    im[index] = output[2 * index + 1]!;
  }
}

function hann(length: number): Float64Array {
  const taper =
    hannWindows.get(length) ??
    Float64Array.from({ length }, (_, k) => Math.sin((Math.PI * k) / (length - 1)) ** 2);
  hannWindows.set(length, taper);
  return taper;
}
