import { expect, it } from "vitest";
import { ArrivalDelay } from "./arrival-delay";

/** The allowances reported in five minutes of chunks, one every 100 ms. */
function changesFor(delayMsAt: (seconds: number) => number) {
  const arrivalDelay = new ArrivalDelay();
  arrivalDelay.restart(0);
  const changes: number[] = [];
  for (let tick = 0; tick < 3000; tick++) {
    if (arrivalDelay.add(delayMsAt(tick / 10) * 1000, tick * 100_000)) {
      changes.push(arrivalDelay.allowanceMs);
    }
  }
  return changes;
}

it("ignores the first burst and a single stall", () => {
  expect(changesFor((seconds) => (seconds < 2 || seconds === 50 ? 900 : 2))).toEqual([]);
});

it("rises for stalls that recur, and falls long after they end", () => {
  expect(changesFor((seconds) => (seconds < 100 && seconds % 30 === 5 ? 130 : 2))).toEqual([
    120, 0,
  ]);
});

it("does not flap around the edge of a step", () => {
  expect(changesFor((seconds) => (seconds < 40 || seconds > 250 ? 61 : 59))).toEqual([60]);
});

it("asks for no more buffer after the computer has slept, however often", () => {
  const arrival = new ArrivalDelay();
  for (let localUs = 0; localUs < 120e6; localUs += 100_000) {
    // Every twenty seconds a backlog drains, its first chunks the latest.
    const backlogUs = Math.max(0, 30e6 - 40 * (localUs % 20e6));
    arrival.add(backlogUs + 1000, localUs);
    expect(arrival.allowanceMs).toBe(0);
  }
});
