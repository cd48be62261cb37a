// The sign of a peak says little about wiring. The front of one loudspeaker's wave, held against
// another's, does, if the two are alike.

import type { Polarity } from "../../../shared/calibration";
import { indexOfLargest } from "./statistics";
import { framesIn } from "./take";

const MOST_SHIFT = framesIn(0.2);
/** Fronts are alike if they correlate this well, and by this much better than with the other sign. */
const ALIKE = { least: 0.65, margin: 0.2 };

/** Positive: the same way round. Zero: they are not alike enough to tell. */
function likeness(a: Float32Array, b: Float32Array): number {
  const scale = Math.hypot(...a) * Math.hypot(...b);
  const correlations = Array.from(
    { length: 2 * MOST_SHIFT + 1 },
    (_, step) =>
      a.reduce((sum, one, at) => sum + one * (b[at + step - MOST_SHIFT] ?? 0), 0) / scale,
  );
  const [same, opposite] = [Math.max(...correlations), -Math.min(...correlations)];
  const isClear =
    Math.max(same, opposite) >= ALIKE.least && Math.abs(same - opposite) >= ALIKE.margin;
  return isClear ? same - opposite : 0;
}

/** Of one loudspeaker's repeats, the one most like the others. A chirp that a stall has torn has another front. */
export function typicalFront(fronts: Float32Array[]): Float32Array {
  const sums = fronts.map((a) =>
    fronts.reduce((sum, b) => sum + (a === b ? 0 : likeness(a, b)), 0),
  );
  return fronts[indexOfLargest(sums, 0, sums.length)] ?? new Float32Array();
}

/** 1 or -1 against the first for each that a chain of alike ones leads to, and 0 for the rest. */
function signsFrom(first: number, likenesses: number[][]): number[] {
  const signs = likenesses.map((_, index): number => (index === first ? 1 : 0));
  for (;;) {
    const votes = likenesses.map((row, index) =>
      signs[index] === 0 ? row.reduce((sum, one, other) => sum + one * signs[other]!, 0) : 0,
    );
    const next = indexOfLargest(votes.map(Math.abs), 0, votes.length);
    if (Math.abs(votes[next]!) < ALIKE.margin) return signs;
    signs[next] = Math.sign(votes[next]!);
  }
}

function countOf(signs: number[]): number {
  return signs.filter((sign) => sign !== 0).length;
}

/** Normal is as most are. If there are as many each way, it is those whose largest swing is a rise. */
export function polaritiesOf(fronts: Float32Array[]): Polarity[] {
  const likenesses = fronts.map((a) => fronts.map((b) => likeness(a, b)));
  const [signs = []] = fronts
    .map((_, first) => signsFrom(first, likenesses))
    .toSorted((a, b) => countOf(b) - countOf(a));
  if (countOf(signs) < 2) return fronts.map(() => "unsure");
  const majority = signs.reduce((sum, sign) => sum + sign, 0);
  const swing = fronts.reduce(
    (sum, front, index) => sum + signs[index]! * Math.sign(Math.max(...front) + Math.min(...front)),
    0,
  );
  const normal = Math.sign(majority || swing || 1);
  return signs.map((sign) => (sign === 0 ? "unsure" : sign === normal ? "normal" : "reversed"));
}
