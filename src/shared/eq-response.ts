// What an EQ does to the sound: its filters, its curve, and the headroom that it takes.

import { biquadOf, gainDbAt, logSpaced, type Biquad } from "./biquad";
import { FLAT, hasGain, SIDES, type Eq, type Filter, type Side } from "./eq";

/** Where there is no output to ask. */
export const USUAL_RATE = 48_000;
const AUDIBLE_HZ = logSpaced(40, 16_000, 12);

export function toneFilters({ bassDb, trebleDb }: Eq): { bass: Filter; treble: Filter } {
  const usual = { q: Math.SQRT1_2, enabled: true };
  return {
    bass: { type: "low-shelf", hz: 120, gainDb: bassDb, ...usual },
    treble: { type: "high-shelf", hz: 6000, gainDb: trebleDb, ...usual },
  };
}

function filtersOn(eq: Eq, side: Side): Filter[] {
  return [...Object.values(toneFilters(eq)), ...eq.filters].filter(
    (one) => one.enabled && (one.side ?? side) === side && (one.gainDb !== 0 || !hasGain(one.type)),
  );
}

export function biquadsOf(eq: Eq, side: Side, sampleRate = USUAL_RATE): Biquad[] {
  return filtersOn(eq, side).map((filter) => biquadOf(filter, sampleRate));
}

/** It leaves the samples untouched. */
export function isFlat(eq: Eq): boolean {
  const isPlain = eq.balance === 0 && !eq.mono && eq.preampDb === 0;
  return !eq.enabled || (isPlain && SIDES.every((side) => filtersOn(eq, side).length === 0));
}

function largestBoostDb(eq: Eq, side: Side, sampleRate: number): number {
  const biquads = biquadsOf(eq, side, sampleRate);
  const topHz = sampleRate / 2;
  // A narrow peak falls between the points of a grid, and its neighbours can push it aside.
  const nearFilters = filtersOn(eq, side).flatMap(({ hz, q }) =>
    Array.from({ length: 65 }, (_, step) => hz * 2 ** ((step - 32) / (32 * Math.max(1, q)))),
  );
  const everywhere = [0, topHz, ...logSpaced(5, topHz, 48), ...nearFilters];
  return Math.max(0, ...everywhere.map((hz) => gainDbAt(biquads, Math.min(hz, topHz), sampleRate)));
}

/** The gain ahead of the filters, with which no frequency comes out louder than it went in. */
export function headroomDb(eq: Eq, sampleRate = USUAL_RATE): number {
  return Math.min(eq.preampDb, ...SIDES.map((side) => 0 - largestBoostDb(eq, side, sampleRate)));
}

/** Linear. Balance only lowers the other side. */
export function balanceGain({ balance }: Eq, side: Side): number {
  return Math.min(1, 1 + (side === "left" ? -balance : balance) / 100);
}

/** How much louder it makes pink noise, balance aside. It is never above 0. */
export function loudnessDb(eq: Eq): number {
  if (isFlat(eq)) return 0;
  const powers = SIDES.flatMap((side) => {
    const biquads = biquadsOf(eq, side);
    return AUDIBLE_HZ.map((hz) => 10 ** (gainDbAt(biquads, hz, USUAL_RATE) / 10));
  });
  return headroomDb(eq) + 10 * Math.log10(powers.reduce((sum, one) => sum + one) / powers.length);
}

/** One that is as loud, and changes nothing else. */
export function bypassOf(eq: Eq): Eq {
  return { ...FLAT, preampDb: loudnessDb(eq) };
}
