import { expect, it } from "vitest";
import { Quantum } from "./quantum";

/** Reads a stream after each period of 1,024 frames, and again when the estimate asks for it. */
function run(quantum: Quantum, actualFrames: number, fromPeriod: number, periods: number): number {
  const positionAt = (frame: number) => (Math.floor(frame / actualFrames) + 1) * actualFrames;
  for (let period = fromPeriod; period < fromPeriod + periods; period++) {
    quantum.add(positionAt(period * 1024), true);
    quantum.add(positionAt(period * 1024 + quantum.nextProbeDelayMs() * 48), true);
  }
  return quantum.frames;
}

it.each([128, 256, 512, 1024])("finds a quantum of %i frames within three periods", (frames) =>
  expect(run(new Quantum(1024), frames, 0, 3)).toBe(frames),
);

it("follows a quantum that grows, and ignores sparse readings", () => {
  const quantum = new Quantum(1024);
  run(quantum, 256, 0, 10);
  expect(run(quantum, 2048, 10, 30)).toBe(2048);
  for (let step = 1; step < 20; step++) quantum.add(100_000 * step, false);
  expect(quantum.frames).toBe(2048);
});
