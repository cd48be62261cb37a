import { expect, it } from "vitest";
import { delaysFor, splitDelay } from "./delays";

const room = (id: string, delayMs: number, lateMs: number, alignment?: string) => ({
  id,
  delayMs,
  lateMs,
  alignment,
});
const delays = (...args: Parameters<typeof delaysFor>) => Object.fromEntries(delaysFor(...args));

it("keeps the smallest delay, so a wrong one does not spread and a common one is not lost", () => {
  expect(delays([room("den", 300, 0), room("hall", 0, 320)], [])).toEqual({ den: 0, hall: 20 });
  expect(delays([room("den", 200, 0), room("hall", 200, 5)], [])).toEqual({ den: 200, hall: 205 });
});

it("adds overlapping pairs up to a house, and leaves strangers alone", () => {
  const others = [room("den", 0, 0, "a"), room("shed", 50, 0, "b"), room("attic", 7, 0)];
  expect(delays([room("hall", 100, 0, "a"), room("patio", 0, 120)], others)).toEqual({
    den: 0,
    hall: 100,
    patio: 120,
  });
  // Patio is quicker than any before it, so those all need more.
  expect(delays([room("hall", 100, 30, "a"), room("patio", 0, 0)], others)).toEqual({
    den: 30,
    hall: 130,
    patio: 0,
  });
  expect(delays([room("hall", 100, 0, "a"), room("patio", 60, 10, "b")], others)).toEqual({
    den: 0,
    hall: 100,
    patio: 70,
    shed: 60,
  });
});

it("splits a delay into whole milliseconds and a trim", () => {
  expect([12.7, 0.25, -1e-9].map(splitDelay)).toEqual([
    { delayMs: 13, delayTrimUs: -300 },
    { delayMs: 0, delayTrimUs: 250 },
    { delayMs: 0, delayTrimUs: 0 },
  ]);
});
