// The tone controls and parametric filters of a room or a speaker.

import * as z from "zod";
import { command, room } from "./command-schema";
import { wholeNumber } from "./fields";
import { louder, type LouderAnswer } from "./louder";

export const MAX_FILTERS = 20;
export const MAX_TONE_DB = 12;
export const MAX_GAIN_DB = 30;
export const MAX_TEXT_BYTES = 256 * 1024;

export const FILTER_TYPES = {
  peak: "Peak",
  "low-shelf": "Low shelf",
  "high-shelf": "High shelf",
  "low-pass": "Low-pass",
  "high-pass": "High-pass",
  "band-pass": "Band-pass",
  notch: "Notch",
  "all-pass": "All-pass",
} as const;

export type FilterType = keyof typeof FILTER_TYPES;

export const SIDES = ["left", "right"] as const;
export type Side = (typeof SIDES)[number];

function between(what: string, min: number, max: number, unit = ""): z.ZodNumber {
  const error = `${what} must be a number from ${min} to ${max}${unit}`;
  return z.number({ error }).min(min, { error }).max(max, { error });
}

/** Within these limits every filter is stable. */
export const filterField = z.object({
  type: z.enum(Object.keys(FILTER_TYPES) as [FilterType], {
    error: "There is no such kind of filter",
  }),
  /** Of a shelf, the middle of its slope. */
  hz: between("A filter's frequency", 5, 23_000, " Hz"),
  gainDb: between("A filter's gain", -MAX_GAIN_DB, MAX_GAIN_DB, " dB").default(0),
  q: between("A filter's Q", 0.01, 200),
  enabled: z.boolean().default(true),
  /** Absent: both. */
  side: z.enum(SIDES).optional(),
});

const eqChanges = z
  .object({
    enabled: z.boolean(),
    bassDb: between("Bass", -MAX_TONE_DB, MAX_TONE_DB, " dB"),
    trebleDb: between("Treble", -MAX_TONE_DB, MAX_TONE_DB, " dB"),
    /** -100 is the left alone, and 100 the right. */
    balance: wholeNumber("Balance", -100, 100),
    mono: z.boolean(),
    /** The room is lowered by this, or by its largest boost if that is more. */
    preampDb: between("The preamp", -60, 0, " dB"),
    filters: z
      .array(filterField)
      .max(MAX_FILTERS, { error: `A room can have ${MAX_FILTERS} filters at most` }),
  })
  .partial();

export type Filter = z.infer<typeof filterField>;
export type EqChanges = z.infer<typeof eqChanges>;
export type Eq = Required<EqChanges>;

export const FLAT: Eq = {
  enabled: true,
  bassDb: 0,
  trebleDb: 0,
  balance: 0,
  mono: false,
  preampDb: 0,
  filters: [],
};

/** Stored only once something has been set. */
export const storedEqField = eqChanges.loose().optional();

export function eqOf({ eq }: { eq?: EqChanges }): Eq {
  return { ...FLAT, ...eq };
}

export function hasGain(type: FilterType): boolean {
  return type === "peak" || type.endsWith("shelf");
}

// `room` is a room or a speaker.
export const eqCommands = [
  command("eq/read", { room }),
  // Changes what is given. `filters` replaces them all.
  command("eq/set", { room, eq: eqChanges, louder }),
  // The text of a file from REW, Equalizer APO or AutoEq, as what to give `eq/set`.
  command("eq/file/read", { text: z.string() }),
  command("eq/export/read", { room }),
  // Passes the EQ by at the same loudness, for a minute at most.
  command("eq/compare", { room, enabled: z.boolean() }),
] as const;

export interface EqAnswers {
  "eq/read": Eq;
  "eq/set": LouderAnswer;
  /** Each of the `notes` names lines that were skipped. */
  "eq/file/read": { eq: EqChanges; notes: string[] };
  "eq/export/read": string;
}
