// The only second try that a test gets.

import { TestRunner } from "vitest";
import { longestHoldUpMs } from "./arrivals";
import type { Recording } from "./recording";

/** Most of a PipeWire cycle. Without a stall, blocks are held up by a few milliseconds. */
const STALL_MS = 15;

/**
 * Runs a judgement of timing or of clean sound. If it fails, and the recording shows that the machine
 * stalled meanwhile, it is run once more, and the end of `npm test` says so.
 *
 * Never put an assertion of safety in it: a wrong room, a blast, a stranger who plays, lost data.
 */
export async function judgeSound(recording: Recording, judge: () => Promise<void>): Promise<void> {
  const test = TestRunner.getCurrentTest();
  // A few from before, to measure the first hold-up against.
  const from = Math.max(0, recording.arrivals.length - 5);
  try {
    await judge();
  } catch (error) {
    const holdUpMs = longestHoldUpMs(recording.arrivals.slice(from), recording.rate);
    if (holdUpMs < STALL_MS) throw error;
    const stall = `the machine stalled for ${Math.round(holdUpMs)} ms`;
    console.warn(`Recording again, since ${stall}. ${String(error)}`);
    if (test) Object.assign(test.meta, { stall });
    await judge();
  }
}
