// Values as people type them. The command that takes a number checks its range.

import { isNo, isYes } from "../../shared/words";
import { UserError } from "../base/errors";

/** How many of the value's own unit each is. */
type Units = Record<string, number>;

const SECONDS: Units = {
  ms: 0.001,
  msec: 0.001,
  millisecond: 0.001,
  s: 1,
  sec: 1,
  second: 1,
  m: 60,
  min: 60,
  minute: 60,
  h: 3600,
  hr: 3600,
  hour: 3600,
};

function scaled(units: Units, factor: number): Units {
  return Object.fromEntries(Object.entries(units).map(([unit, size]) => [unit, size * factor]));
}

export const UNITS = {
  percent: { "%": 1, percent: 1 },
  seconds: SECONDS,
  milliseconds: scaled(SECONDS, 1000),
  microseconds: { ...scaled(SECONDS, 1e6), us: 1, μs: 1 },
  hertz: { hz: 1, k: 1000, khz: 1000 },
  decibels: { db: 1 },
  ppm: { ppm: 1 },
} satisfies Record<string, Units>;

/** "50 %" reaches us as two words. */
type Typed = string | string[];

export function textOf(typed: Typed): string {
  return [typed]
    .flat()
    .join(" ")
    .normalize("NFKC")
    .replace(/^\s*[−–]/, "-")
    .trim();
}

/** NaN if it is none. */
function numberIn(text: string, units: Units): number {
  const [, digits, unit = ""] =
    /^([+-]?(?:\d+|\d*[.,]\d+))\s*(\D*)$/.exec(text.toLowerCase()) ?? [];
  const sizes = new Map([["", 1], ...Object.entries(units)]);
  const size = sizes.get(unit) ?? sizes.get(unit.replace(/(?<=..)s$/, ""));
  return Number(digits?.replace(",", ".")) * (size ?? NaN);
}

export function decimal(typed: Typed, what: string, units: Units = {}): number {
  const value = numberIn(textOf(typed), units);
  if (Number.isFinite(value)) return value;
  throw new UserError(`${what} must be a number, not ${JSON.stringify(textOf(typed))}`);
}

export function wholeNumber(typed: Typed, what: string, units: Units = {}): number {
  const text = textOf(typed);
  // "44,100" and "44.100" are not 44.1 of anything.
  const isAmbiguous = /[.,]\d{3}$/.test(text);
  const value = numberIn(text, units);
  if (!isAmbiguous && Math.abs(value - Math.round(value)) < 1e-6) return Math.round(value);
  throw new UserError(`${what} must be a whole number, not ${JSON.stringify(text)}`);
}

/** "1h 30min", "1h30" or "1:30", in seconds. A bare number is minutes. */
export function secondsOfMinutes(typed: Typed, what: string): number {
  const text = textOf(typed);
  const [, hours, minutes = text] =
    /^(\d+)\s*(?::(?=[0-5]\d$)|(?:h|hrs?|hours?)\s*(?=\d))(.+)$/i.exec(text) ?? [];
  const rest = numberIn(minutes, scaled(SECONDS, 1 / 60));
  if (Number.isFinite(rest)) return Math.round(60 * (60 * Number(hours ?? 0) + rest));
  throw new UserError(`${what} must be like 30min or 1h30, not ${JSON.stringify(text)}`);
}

export function percent(typed: Typed, what = "Volume"): number {
  return wholeNumber(typed, what, UNITS.percent);
}

export function isStep(typed: Typed): boolean {
  return /^[+-]/.test(textOf(typed));
}

/** Where "on" and "off" are choices, so are "yes" and "no" and their like. */
export function oneOf<const Choice extends string>(text: string, choices: Choice[]): Choice {
  const word = text.trim().toLowerCase();
  const meant = [word, isYes(word) && "on", isNo(word) && "off"];
  const choice = choices.find((candidate) => meant.includes(candidate));
  if (choice) return choice;
  throw new UserError(`Say ${choices.join(" or ")}, not ${JSON.stringify(text)}`);
}

export function isOn(text: string): boolean {
  return oneOf(text, ["on", "off"]) === "on";
}

/** "FL,FR", "FL FR", "1+2" or "front left, front right". A side alone belongs to the word before it. */
export function channelList(typed: Typed): string[] {
  const joined = textOf(typed).replace(/(front|rear|side|top|aux)\s+(?=[a-z\d])/gi, "$1-");
  return joined.split(/\s*(?:[,;+/&]|\s+and\s+)\s*|\s+/i);
}
