import { expect, it } from "vitest";
import { RATE } from "../signals";
import { firstAudibleFrame, halfwayFrame, playedAtUs } from "./timing";

function toneWith(peakAt: (frame: number) => number): Float32Array {
  return Float32Array.from(
    { length: RATE },
    (_, frame) => peakAt(frame) * Math.cos((2 * Math.PI * 997 * frame) / RATE),
  );
}

it("times a frame through blocks that arrive in pieces, and a recorder that stalls", () => {
  const arrivals = Array.from({ length: 50 }, (_, block) => {
    const localUs = 5_000_000 + 20_000 * (block >= 10 && block < 15 ? 15 : block);
    return [
      { firstFrame: 960 * block, localUs },
      { firstFrame: 960 * block + 500, localUs: localUs + 100 },
    ];
  }).flat();
  expect(playedAtUs(RATE / 4, arrivals)).toBeCloseTo(5_250_000, 0);
});

it("finds the first sound, and none in silence", () => {
  expect(firstAudibleFrame(toneWith((frame) => (frame < 1234 ? 0 : 0.5)))).toBe(1234);
  expect(firstAudibleFrame(toneWith(() => 0))).toBe(-1);
});

it("finds the middle of a ramp to within a millisecond, and none in a steady tone", () => {
  const ramp = toneWith((frame) => Math.min(0.5, Math.max(0.1, 0.3 - (frame - 9000) / 2400)));
  expect(Math.abs(halfwayFrame(ramp, 0.5, 0.1) - 9000)).toBeLessThan(RATE / 1000);
  expect(
    halfwayFrame(
      toneWith(() => 0.5),
      0.5,
      0.1,
    ),
  ).toBe(-1);
});
