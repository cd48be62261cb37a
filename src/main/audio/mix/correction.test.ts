import { expect, it } from "vitest";
import { DEFAULT_CORRECTION, type CorrectionPolicy } from "../../../shared/correction";
import { nextCorrection, startingSpeedChange, type SyncState } from "./correction";

const POLICY: CorrectionPolicy = {
  ...DEFAULT_CORRECTION,
  deadBandUs: 100,
  skipMs: 10,
  restartMs: 500,
  graceMs: 500,
  maxSpeedChangePpm: 300,
};

const STEADY: SyncState = {
  errorUs: 0,
  drift: 0,
  speedChange: 0,
  sinceStartUs: 60e6,
  tooLargeForUs: 0,
  blockUs: 20_000,
  live: false,
};

it.each<[string, Partial<SyncState>, string]>([
  ["within the dead band", { errorUs: 90 }, "none"],
  ["beyond it", { errorUs: 200 }, "resample"],
  ["beyond it, just after the start", { errorUs: 200, sinceStartUs: 100_000 }, "none"],
  ["large for a moment", { errorUs: 20_000, tooLargeForUs: 200_000 }, "none"],
  ["large for the whole grace", { errorUs: 20_000, tooLargeForUs: 500_000 }, "skip"],
  ["ahead of a live source", { errorUs: -20_000, tooLargeForUs: 200_000, live: true }, "skip"],
  ["behind a live source", { errorUs: 20_000, tooLargeForUs: 200_000, live: true }, "none"],
  ["huge", { errorUs: -600_000 }, "restart"],
])("answers an error that is %s", (_, state, tier) => {
  expect(nextCorrection({ ...STEADY, ...state }, POLICY).tier).toBe(tier);
});

it.each<[string, Partial<SyncState>, number]>([
  ["late", { errorUs: 9000 }, 300],
  ["early", { errorUs: -9000 }, -300],
  ["on a clock that runs away", { errorUs: 200, drift: 0.01 }, 300],
  ["skipping on such a clock", { errorUs: 20_000, tooLargeForUs: 1e6, drift: 0.01 }, 300],
])("goes up to the speed limit and no further when it stays %s", (_, state, limitPpm) => {
  let speedChange = 1e-6;
  for (let block = 0; block < 1000; block++) {
    ({ speedChange } = nextCorrection({ ...STEADY, ...state, speedChange }, POLICY));
    expect(Math.abs(speedChange) * 1e6).toBeLessThan(300.001);
  }
  expect(speedChange * 1e6).toBeCloseTo(limitPpm, 2);
});

it("starts within the speed limit", () => {
  expect(startingSpeedChange(-0.01, POLICY)).toBe(-300e-6);
});
