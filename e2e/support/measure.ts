// Level, skew and purity of recorded channels.

import { fft, taperedSpectrum, type Spectrum } from "./measure-fft";

/** What digital silence measures. */
export const FLOOR_DB = -200;
const SILENCE_DB = -100;
const SKEW_WINDOW_SECONDS = 0.25;
const MIN_CORRELATION = 0.3;
const TONE_WINDOW_SECONDS = 0.05;
/** One dropped sample gives about -30 dB. */
export const GLITCH_DB = -60;
const FIT_ROUNDS = 5;

export interface Skew {
  windows: number;
  /** Windows in which the two are not the same sound, or are silent. */
  unmatched: number;
  /** Of the skew's size. These are NaN when no window matched, which fails any comparison. */
  medianUs: number;
  p95Us: number;
  maxUs: number;
  /** Positive: the second channel plays later than the first. */
  signedMedianUs: number;
  /** Signed, for each window; null where unmatched. */
  lagsUs: (number | null)[];
}

export interface Tone {
  windows: number;
  /** Windows with THD+N above -60 dB. A silent window is one. */
  glitches: number;
  thdnMedianDb: number;
  thdnWorstDb: number;
  frequencyHz: number;
  /** For each window. */
  thdnDb: number[];
}

export function peakDb(samples: Float32Array): number {
  let peak = 0;
  for (const sample of nonEmpty(samples)) peak = Math.max(peak, Math.abs(sample));
  return decibels(peak);
}

export function rmsDb(samples: Float32Array): number {
  return decibels(Math.sqrt(energyOf(nonEmpty(samples)) / samples.length));
}

/** The peak of the sine at one frequency, whatever else there is. */
export function sineDb(samples: Float32Array, hertz: number, rate = 48_000): number {
  let [re, im] = [0, 0];
  for (const [at, sample] of nonEmpty(samples).entries()) {
    const tapered = sample * Math.sin((Math.PI * at) / samples.length) ** 2;
    re += tapered * Math.cos((2 * Math.PI * hertz * at) / rate);
    im += tapered * Math.sin((2 * Math.PI * hertz * at) / rate);
  }
  return decibels((4 * Math.hypot(re, im)) / samples.length);
}

/** The same for each 10 ms. */
export function sineDbOverTime(samples: Float32Array, hertz: number, rate = 48_000): number[] {
  return windowsOf(samples, 0.01, rate).map((window) => sineDb(window, hertz, rate));
}

/** The RMS of the loudest stretch of that length. */
export function loudestDb(samples: Float32Array, seconds: number, rate: number): number {
  return Math.max(...windowsOf(samples, seconds, rate).map(rmsDb));
}

/**
 * The peak of a lone sine in its weakest 10 ms. It shows a gap, and not the jump in phase that
 * PulseAudio's monitor makes where its sink rewinds.
 */
export function weakestSineDb(samples: Float32Array, rate = 48_000): number {
  return Math.min(...windowsOf(samples, 0.01, rate).map(rmsDb)) + 10 * Math.log10(2);
}

/** The time between two channels that play the same noise or music. Finds up to about 100 ms. */
export function skew(first: Float32Array, second: Float32Array, rate: number): Skew {
  const length = Math.min(first.length, second.length);
  const seconds = windowsOf(second.subarray(0, length), SKEW_WINDOW_SECONDS, rate);
  const lagsUs = windowsOf(first.subarray(0, length), SKEW_WINDOW_SECONDS, rate).map(
    (window, index) => {
      const frames = lagFrames(window, seconds[index]!);
      return frames === null ? null : (frames / rate) * 1e6;
    },
  );
  const matched = lagsUs.filter((lag) => lag !== null);
  const sizes = matched.map(Math.abs);
  return {
    windows: lagsUs.length,
    unmatched: lagsUs.length - matched.length,
    medianUs: percentile(sizes, 50),
    p95Us: percentile(sizes, 95),
    maxUs: percentile(sizes, 100),
    signedMedianUs: percentile(matched, 50),
    lagsUs,
  };
}

/** How pure a channel that plays a sine is. */
export function tone(samples: Float32Array, rate: number): Tone {
  const fits = windowsOf(samples, TONE_WINDOW_SECONDS, rate).map(fitSine);
  const thdnDb = fits.map((fit) => (fit ? decibels(fit.residual) : 0));
  const frequenciesHz = fits.flatMap((fit) => (fit ? (fit.omega * rate) / (2 * Math.PI) : []));
  return {
    windows: fits.length,
    glitches: thdnDb.filter((db) => db > GLITCH_DB).length,
    thdnMedianDb: percentile(thdnDb, 50),
    thdnWorstDb: percentile(thdnDb, 100),
    frequencyHz: percentile(frequenciesHz, 50),
    thdnDb,
  };
}

/** The correlation's peak gives whole frames, and the slope of the phase that is left the rest. */
function lagFrames(first: Float32Array, second: Float32Array): number | null {
  if (isSilent(first) || isSilent(second)) return null;
  const a = taperedSpectrum(first, 2 * first.length);
  const b = taperedSpectrum(second, 2 * first.length);
  const size = a.re.length;
  const cross: Spectrum = {
    re: a.re.map((re, bin) => re * b.re[bin]! + a.im[bin]! * b.im[bin]!),
    im: a.re.map((re, bin) => re * b.im[bin]! - a.im[bin]! * b.re[bin]!),
  };
  const correlation = cross.re.slice();
  fft({ re: cross.im.slice(), im: correlation });
  const peak = indexOfMax(correlation);
  const norm = Math.sqrt((energyOf(a.re) + energyOf(a.im)) * (energyOf(b.re) + energyOf(b.im)));
  if (!(correlation[peak]! > MIN_CORRELATION * norm)) return null;

  const whole = peak < size / 2 ? peak : peak - size;
  let moment = 0;
  let inertia = 0;
  for (let bin = 1; bin < size / 2; bin++) {
    const omega = (2 * Math.PI * bin) / size;
    const turns = (Math.atan2(cross.im[bin]!, cross.re[bin]!) + omega * whole) / (2 * Math.PI);
    const weight = Math.sqrt(cross.re[bin]! ** 2 + cross.im[bin]! ** 2);
    moment += weight * omega * 2 * Math.PI * (turns - Math.round(turns));
    inertia += weight * omega * omega;
  }
  return whole - moment / inertia;
}

/**
 * The best sine plus offset, by Gauss-Newton from the spectrum's peak. `omega` is in radians a
 * frame; `residual` is the RMS it leaves, relative to the window's. Null when there is no sine.
 */
function fitSine(window: Float32Array): { omega: number; residual: number } | null {
  if (isSilent(window)) return null;
  const { re, im } = taperedSpectrum(window, 2 * window.length);
  const power = re.subarray(0, re.length / 2).map((value, bin) => value ** 2 + im[bin]! ** 2);
  let omega = (2 * Math.PI * indexOfMax(power)) / re.length;

  const { length } = window;
  const target = Float64Array.from(window);
  const cos = new Float64Array(length);
  const sin = new Float64Array(length);
  const ones = new Float64Array(length).fill(1);
  for (let round = 1; ; round++) {
    for (let frame = 0; frame < length; frame++) {
      cos[frame] = Math.cos(omega * (frame - length / 2));
      sin[frame] = Math.sin(omega * (frame - length / 2));
    }
    const [a = 0, b = 0, offset = 0] = leastSquares([cos, sin, ones], target);
    const rest = target.map((sample, frame) => sample - a * cos[frame]! - b * sin[frame]! - offset);
    const slope = cos.map((value, frame) => (frame - length / 2) * (b * value - a * sin[frame]!));
    const [, , , step = 0] = leastSquares([cos, sin, ones, slope], rest);
    if (round === FIT_ROUNDS || Math.abs(step) < 1e-12) {
      const residual = Math.sqrt(energyOf(rest) / energyOf(target));
      return Number.isFinite(residual) ? { omega, residual } : null;
    }
    omega += step;
  }
}

/** Solves the normal equations. The columns are close to orthogonal, so it needs no pivoting. */
function leastSquares(columns: Float64Array[], target: Float64Array): number[] {
  const rows = columns.map((row) => [...columns, target].map((column) => dot(row, column)));
  for (const [index, pivot] of rows.entries()) {
    for (const row of rows) {
      if (row === pivot) continue;
      const factor = row[index]! / pivot[index]!;
      pivot.forEach((value, column) => (row[column]! -= factor * value));
    }
  }
  return rows.map((row, index) => row[columns.length]! / row[index]!);
}

function windowsOf(samples: Float32Array, seconds: number, rate: number): Float32Array[] {
  const size = Math.floor(seconds * rate);
  if (samples.length < size) throw new Error(`This measure needs ${seconds} s of sound or more.`);
  return Array.from({ length: Math.floor(samples.length / size) }, (_, index) =>
    samples.subarray(index * size, (index + 1) * size),
  );
}

/** Interpolated. NaN for no values. */
export function percentile(values: number[], percent: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const place = ((sorted.length - 1) * percent) / 100;
  const below = sorted[Math.floor(place)] ?? NaN;
  return below + ((sorted[Math.ceil(place)] ?? NaN) - below) * (place % 1);
}

function indexOfMax(values: Float64Array): number {
  let best = 0;
  for (let index = 1; index < values.length; index++) {
    if (values[index]! > values[best]!) best = index;
  }
  return best;
}

function dot(a: Float32Array | Float64Array, b: Float32Array | Float64Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index]! * b[index]!;
  return sum;
}

function energyOf(values: Float32Array | Float64Array): number {
  return dot(values, values);
}

function isSilent(samples: Float32Array): boolean {
  return rmsDb(samples) < SILENCE_DB;
}

function decibels(ratio: number): number {
  return Math.max(FLOOR_DB, 20 * Math.log10(ratio));
}

/** An empty recording must not pass for a silent one. */
function nonEmpty(samples: Float32Array): Float32Array {
  if (samples.length === 0) throw new Error("There is no sound to measure.");
  return samples;
}

/** -1 if there is none. `toEqual` would take minutes to describe one. */
export function firstDifference(samples: Float32Array, other: Float32Array): number {
  return samples.findIndex((sample, at) => sample !== other[at]);
}
