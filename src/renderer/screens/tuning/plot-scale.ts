// Where a frequency and a level lie in a plot, in per cent from its left and its top.

export interface Scale {
  fromHz: number;
  toHz: number;
  /** Above and below zero. */
  rangeDb: number;
}

export function xOf({ fromHz, toHz }: Scale, hz: number): number {
  return (100 * Math.log(hz / fromHz)) / Math.log(toHz / fromHz);
}

export function hzAt({ fromHz, toHz }: Scale, x: number): number {
  return fromHz * (toHz / fromHz) ** (x / 100);
}

export function yOf({ rangeDb }: Scale, db: number): number {
  return 50 - (50 * db) / rangeDb;
}

export function dbAt({ rangeDb }: Scale, y: number): number {
  return ((50 - y) * rangeDb) / 50;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}
