// Tells a player that drops or repeats single samples to stay in sync from one that loses sound.

import { median } from "./statistics";

const STEP_SECONDS = 0.002;
/** One sample, and the error of finding it. */
const MOST_SAMPLES = 1.5;
const LEVEL_SLACK = 0.05;

/** The sine that fits these samples best. Its phase counts from frame 0. */
function fit(samples: Float32Array, from: number, to: number, step: number): [number, number] {
  let [ss, cc, sc, xs, xc] = [0, 0, 0, 0, 0];
  for (let at = from; at < to; at++) {
    const [sin, cos] = [Math.sin(step * at), Math.cos(step * at)];
    ss += sin * sin;
    cc += cos * cos;
    sc += sin * cos;
    xs += samples[at]! * sin;
    xc += samples[at]! * cos;
  }
  const [a, b] = [xs * cc - xc * sc, xc * ss - xs * sc];
  return [Math.hypot(a, b) / (ss * cc - sc * sc), Math.atan2(b, a)];
}

/** Whether a sine's level dips in this window, or it moves by more than a sample at a time. */
export function hasDropout(window: Float32Array, hertz: number, rate: number): boolean {
  const step = (2 * Math.PI * hertz) / rate;
  const size = Math.round(STEP_SECONDS * rate);
  const fits = Array.from({ length: Math.floor(window.length / size) }, (_, index) =>
    fit(window, index * size, (index + 1) * size, step),
  );
  const level = median(fits.map(([peak]) => peak));
  return fits.some(([peak, phase], index) => {
    const moved = phase - (fits[index - 1]?.[1] ?? phase);
    const samples = Math.abs(Math.atan2(Math.sin(moved), Math.cos(moved))) / step;
    return !(Math.abs(peak / level - 1) < LEVEL_SLACK) || samples > MOST_SAMPLES;
  });
}
