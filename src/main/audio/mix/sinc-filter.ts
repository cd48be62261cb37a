// A Kaiser-windowed sinc, cut at half the lower of two sample rates. Between equal rates its
// row for fraction 0 is a unit impulse, so copying and resampling can alternate without a seam.

export const PHASES = 256;
const ATTENUATION_DB = 115;
const FLAT_TO_HZ = 20_000;
/** For rates that cannot hold 20 kHz: the share of their band that stays flat. */
const MAX_FLAT_SHARE = FLAT_TO_HZ / 22_050;

export interface SincFilter {
  /** A multiple of eight. */
  taps: number;
  /** `PHASES + 1` rows of `taps`. Tap `taps / 2 - 1` weighs the frame at or before the position. */
  table: Float32Array;
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12 * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

export function designFilter(inputRate: number, outputRate: number): SincFilter {
  const nyquistHz = Math.min(inputRate, outputRate) / 2;
  const flatHz = Math.min(FLAT_TO_HZ, nyquistHz * MAX_FLAT_SHARE);
  const transition = (2 * Math.PI * 2 * (nyquistHz - flatHz)) / inputRate;
  const taps = 8 * Math.ceil((ATTENUATION_DB - 8) / (2.285 * transition) / 8);
  const beta = 0.1102 * (ATTENUATION_DB - 8.7);
  const cutoff = (2 * nyquistHz) / inputRate;

  const table = new Float32Array((PHASES + 1) * taps);
  for (let phase = 0; phase <= PHASES; phase++) {
    const row = Array.from({ length: taps }, (_, tap) => {
      const distance = tap - (taps / 2 - 1) - phase / PHASES;
      const angle = Math.PI * cutoff * distance;
      const window = besselI0(beta * Math.sqrt(Math.max(0, 1 - ((2 * distance) / taps) ** 2)));
      return window * (angle === 0 ? 1 : Math.sin(angle) / angle);
    });
    const sum = row.reduce((a, b) => a + b);
    table.set(
      row.map((weight) => weight / sum),
      phase * taps,
    );
  }
  return { taps, table };
}
