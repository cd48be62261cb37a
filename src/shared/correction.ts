// How timing errors are corrected. One setting for all rooms.

import * as z from "zod";
import { command } from "./command-schema";
import { wholeNumber } from "./fields";

// The ranges do not overlap, so any mix of values keeps the tiers in order.
const fields = {
  deadBandUs: wholeNumber("The dead band, in microseconds,", 0, 500),
  maxSpeedChangePpm: wholeNumber("The largest speed change, in ppm,", 300, 5000),
  convergeMs: wholeNumber("The time to converge, in milliseconds,", 1000, 60_000),
  skipMs: wholeNumber("The threshold for skipping, in milliseconds,", 1, 100),
  restartMs: wholeNumber("The threshold for a fresh start, in milliseconds,", 101, 5000),
  graceMs: wholeNumber("The grace period, in milliseconds,", 0, 10_000),
};

export type CorrectionPolicy = Record<keyof typeof fields, number>;

export const DEFAULT_CORRECTION: CorrectionPolicy = {
  /** Inside this, and with no drift, samples pass untouched. */
  deadBandUs: 100,
  maxSpeedChangePpm: 1000,
  /** The time constant for small errors. Large ones converge faster. */
  convergeMs: 5000,
  /** Beyond this, fade across to the right place. */
  skipMs: 3,
  /** Beyond this, also forget the speed: one of the clocks has changed. */
  restartMs: 250,
  /** How long the clock estimates may settle before they are acted on: at a start, and before a skip. */
  graceMs: 700,
};

/** The values that differ from the defaults. */
export const correctionChanges = z.object(fields).partial();

export const correctionCommands = [
  command("correction/set", { changes: correctionChanges }),
  command("correction/reset", {}),
] as const;
