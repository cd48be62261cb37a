export interface Spectrum {
  re: Float64Array;
  im: Float64Array;
}

const twiddles = new Map<number, Spectrum>();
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
  for (let index = 1, mirror = 0; index < size; index++) {
    let bit = size >> 1;
    for (; mirror & bit; bit >>= 1) mirror ^= bit;
    mirror ^= bit;
    if (index < mirror) {
      swap(re, index, mirror);
      swap(im, index, mirror);
    }
  }
  const { re: cos, im: sin } = twiddlesOf(size);
  for (let half = 1; half < size; half *= 2) {
    const stride = size / (2 * half);
    for (let start = 0; start < size; start += 2 * half) {
      for (let low = start, turn = 0; low < start + half; low++, turn += stride) {
        const high = low + half;
        const turnedRe = re[high]! * cos[turn]! - im[high]! * sin[turn]!;
        const turnedIm = re[high]! * sin[turn]! + im[high]! * cos[turn]!;
        re[high] = re[low]! - turnedRe;
        im[high] = im[low]! - turnedIm;
        re[low]! += turnedRe;
        im[low]! += turnedIm;
      }
    }
  }
}

function swap(values: Float64Array, first: number, second: number): void {
  const held = values[first]!;
  values[first] = values[second]!;
  values[second] = held;
}

function twiddlesOf(size: number): Spectrum {
  const table = twiddles.get(size) ?? {
    re: Float64Array.from({ length: size / 2 }, (_, k) => Math.cos((2 * Math.PI * k) / size)),
    im: Float64Array.from({ length: size / 2 }, (_, k) => -Math.sin((2 * Math.PI * k) / size)),
  };
  twiddles.set(size, table);
  return table;
}

function hann(length: number): Float64Array {
  const taper =
    hannWindows.get(length) ??
    Float64Array.from({ length }, (_, k) => Math.sin((Math.PI * k) / (length - 1)) ** 2);
  hannWindows.set(length, taper);
  return taper;
}
