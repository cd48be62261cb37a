import { expect, it } from "vitest";
import { Quantum } from "./quantum";

/** Reads a stream after each period of 1,024 frames, and again when the estimate asks for it. */
function run(quantum: Quantum, actualFrames: number, fromPeriod: number, periods: number): number {
  const positionAt = (frame: number) => (Math.floor(frame / actualFrames) + 1) * actualFrames;
  for (let period = fromPeriod; period < fromPeriod + periods; period++) {
    for (const frame of [period * 1024, period * 1024 + quantum.nextProbeDelayMs() * 48])
      quantum.add(positionAt(frame), frame / 0.048, true);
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
  for (let step = 1; step < 20; step++) quantum.add(100_000 * step, 2e6 * step, false);
  expect(quantum.frames).toBe(2048);
});

it("is known only from a step between close readings, or from several steps", () => {
  const [close, sparse] = [new Quantum(1024), new Quantum(1024)];
  const read = (quantum: Quantum, frame: number, ms: number) => {
    quantum.add(frame, 1e9 + 1000 * ms, true);
    return quantum.isKnown && quantum.frames;
  };
  expect([read(close, 256, 0), read(close, 768, 11), read(close, 768, 14)]).not.toContain(512);
  expect(read(close, 1024, 17)).toBe(256);
  const known = [0, 1, 2, 3, 4].map((at) => read(sparse, 1024 * (at + 1), 21 * at));
  expect(known).toEqual([false, false, false, false, 1024]);
});
