// Second-order filters, by the formulas of Robert Bristow-Johnson's Audio EQ Cookbook.

import type { Filter, FilterType } from "./eq";

/** H(z) = (b0 + b1/z + b2/z²) / (1 + a1/z + a2/z²) */
export interface Biquad {
  b0: number;
  b1: number;
  b2: number;
  a1: number;
  a2: number;
}

export type Shape = Pick<Filter, "type" | "hz" | "gainDb" | "q">;
type Terms = [number, number, number];

export const NO_FILTER: Biquad = { b0: 1, b1: 0, b2: 0, a1: 0, a2: 0 };

/** Of the sample rate. */
const HIGHEST = 0.49;
/** With their frequency above all that an output can play, these still change what is below it. */
const REACH_DOWN: FilterType[] = ["low-shelf", "high-pass", "band-pass"];

function termsOf({ type, gainDb, q }: Shape, omega: number): { above: Terms; below: Terms } {
  const cos = Math.cos(omega);
  const alpha = Math.sin(omega) / (2 * q);
  const a = 10 ** (gainDb / 40);
  const over = (...above: Terms): { above: Terms; below: Terms } => ({
    above,
    below: [1 + alpha, -2 * cos, 1 - alpha],
  });
  const shelf = (turn: number): { above: Terms; below: Terms } => {
    const [c, bend] = [turn * cos, 2 * Math.sqrt(a) * alpha];
    const [top, bottom] = [a + 1 - (a - 1) * c, a + 1 + (a - 1) * c];
    return {
      above: [a * (top + bend), 2 * turn * a * (a - 1 - (a + 1) * c), a * (top - bend)],
      below: [bottom + bend, -2 * turn * (a - 1 + (a + 1) * c), bottom - bend],
    };
  };
  switch (type) {
    case "peak":
      return {
        above: [1 + alpha * a, -2 * cos, 1 - alpha * a],
        below: [1 + alpha / a, -2 * cos, 1 - alpha / a],
      };
    case "low-shelf":
      return shelf(1);
    case "high-shelf":
      return shelf(-1);
    case "low-pass":
      return over((1 - cos) / 2, 1 - cos, (1 - cos) / 2);
    case "high-pass":
      return over((1 + cos) / 2, -1 - cos, (1 + cos) / 2);
    case "band-pass":
      return over(alpha, 0, -alpha);
    case "notch":
      return over(1, -2 * cos, 1);
    case "all-pass":
      return over(1 - alpha, -2 * cos, 1 + alpha);
  }
}

export function biquadOf(shape: Shape, sampleRate: number): Biquad {
  const share = shape.hz / sampleRate;
  if (share > HIGHEST && !REACH_DOWN.includes(shape.type)) return NO_FILTER;
  const {
    above: [b0, b1, b2],
    below: [a0, a1, a2],
  } = termsOf(shape, 2 * Math.PI * Math.min(share, HIGHEST));
  return { b0: b0 / a0, b1: b1 / a0, b2: b2 / a0, a1: a1 / a0, a2: a2 / a0 };
}

/** `phi` is sin²(ω/2), which keeps its precision at low frequencies where cos ω does not. */
function powerOf(x0: number, x1: number, x2: number, phi: number): number {
  return (
    (x0 + x1 + x2) ** 2 - 4 * phi * (x0 * x1 + 4 * x0 * x2 + x1 * x2) + 16 * x0 * x2 * phi ** 2
  );
}

/** Of these in series. */
export function gainDbAt(biquads: readonly Biquad[], hz: number, sampleRate: number): number {
  const phi = Math.sin((Math.PI * hz) / sampleRate) ** 2;
  let power = 1;
  for (const { b0, b1, b2, a1, a2 } of biquads)
    power *= powerOf(b0, b1, b2, phi) / powerOf(1, a1, a2, phi);
  return 10 * Math.log10(Math.max(power, 1e-20));
}

export function logSpaced(fromHz: number, toHz: number, perOctave: number): number[] {
  const length = Math.floor(perOctave * Math.log2(toHz / fromHz)) + 1;
  return Array.from({ length }, (_, step) => fromHz * 2 ** (step / perOctave));
}
