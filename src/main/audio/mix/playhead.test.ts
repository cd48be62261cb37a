import { describe, expect, it } from "vitest";
import { DEFAULT_CORRECTION } from "../../../shared/correction";
import { Playhead } from "./playhead";

const BLOCK_MS = 10;

/** How long after the source's clock has stepped the playhead follows it. */
function msUntilSkip(live: boolean, stepUs: number): number {
  let offsetUs = 0;
  let nowMs = 0;
  const playhead = new Playhead({ drift: 0, toSourceUs: (localUs) => localUs + offsetUs }, live);
  const advance = () => {
    nowMs += BLOCK_MS;
    const block = { frames: 48 * BLOCK_MS, sampleRate: 48_000, localUs: nowMs * 1000, drift: 0 };
    return playhead.advance(block, DEFAULT_CORRECTION);
  };
  for (let block = 0; block < 500; block++) expect(advance()).toBe(false);
  offsetUs = stepUs;
  for (let waitedMs = BLOCK_MS; waitedMs < 5000; waitedMs += BLOCK_MS) {
    if (advance()) return waitedMs;
  }
  return Number.NaN;
}

describe("a playhead", () => {
  it("soon steps back when it is ahead of a live source, where there is nothing to play", () => {
    expect(msUntilSkip(true, -40_000)).toBeLessThan(150);
  });

  it.each([
    ["behind a live source", true, 40_000],
    ["ahead of a buffered source", false, -40_000],
  ])("waits out the grace period when it is %s", (_, live, stepUs) => {
    expect(msUntilSkip(live, stepUs)).toBeGreaterThanOrEqual(DEFAULT_CORRECTION.graceMs);
  });
});
