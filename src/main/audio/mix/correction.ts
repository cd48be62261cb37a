// What to do about a timing error. Positive: we are late, so play faster. With an error of
// +200 µs, the loudspeaker is about to play what it should have played 200 µs earlier.

import type { CorrectionPolicy } from "../../../shared/correction";

export interface Correction {
  tier: "none" | "resample" | "skip" | "restart";
  /** The speed, less one. Exactly 0 plays samples as they are. */
  speedChange: number;
}

export interface SyncState {
  errorUs: number;
  /** The speed change that would hold the error constant, from the two clock estimates. */
  drift: number;
  /** The speed change now in use. */
  speedChange: number;
  sinceStartUs: number;
  /** For how long the error has been beyond the threshold for skipping. */
  tooLargeForUs: number;
  /** The length of the block that the answer is for. */
  blockUs: number;
  /** The source's audio comes only just in time. */
  live: boolean;
}

/** Drift that estimates cannot tell from none. */
const NO_DRIFT = 2e-6;
/** Drift that even a first estimate does not get wrong. */
const CERTAIN_DRIFT = 30e-6;
/** A step in speed this small is below the noise of 16-bit audio. */
const INAUDIBLE_STEP = 0.1e-6;
/** An error of this size converges twice as fast as a small one. */
const URGENT_US = 250;
const MAX_URGENCY = 6;
/**
 * Ahead of a live source there is only silence, so the wait before skipping back is short. It is
 * long enough for an output to notice that it has slipped by as much as the source.
 */
const LIVE_GRACE_US = 100_000;

function limited(speedChange: number, policy: CorrectionPolicy): number {
  const maxSpeedChange = policy.maxSpeedChangePpm / 1e6;
  return Math.max(-maxSpeedChange, Math.min(maxSpeedChange, speedChange));
}

export function startingSpeedChange(drift: number, policy: CorrectionPolicy): number {
  return Math.abs(drift) < CERTAIN_DRIFT ? 0 : limited(drift, policy);
}

export function nextCorrection(state: SyncState, policy: CorrectionPolicy): Correction {
  const { errorUs, drift, speedChange } = state;
  const sizeUs = Math.abs(errorUs);
  if (sizeUs > policy.restartMs * 1000) {
    return { tier: "restart", speedChange: startingSpeedChange(drift, policy) };
  }
  const graceUs = policy.graceMs * 1000;
  const tooLarge = sizeUs > policy.skipMs * 1000;
  const waitUs = state.live && errorUs < 0 ? Math.min(graceUs, LIVE_GRACE_US) : graceUs;
  if (tooLarge && state.tooLargeForUs >= waitUs) {
    return { tier: "skip", speedChange: speedChange === 0 ? 0 : limited(drift, policy) };
  }
  const inDeadBand = speedChange === 0 && sizeUs <= policy.deadBandUs;
  if (tooLarge || inDeadBand || state.sinceStartUs < graceUs) {
    return { tier: speedChange === 0 ? "none" : "resample", speedChange };
  }

  const resting = sizeUs < policy.deadBandUs / 2 && Math.abs(drift) < NO_DRIFT;
  if (resting && Math.abs(speedChange) < INAUDIBLE_STEP) return { tier: "none", speedChange: 0 };

  // The speed glides to its goal, since a step in it would spread a pure tone. Gliding four times
  // as fast as the error converges damps the loop critically.
  const convergeUs =
    (policy.convergeMs * 1000) / Math.min(MAX_URGENCY, 1 + (sizeUs / URGENT_US) ** 2);
  const goal = resting ? 0 : limited(drift + errorUs / convergeUs, policy);
  const glide = Math.min(1, (4 * state.blockUs) / convergeUs);
  return { tier: "resample", speedChange: speedChange + glide * (goal - speedChange) };
}
