import fc from "fast-check";
import { expect, it } from "vitest";
import { FrameRing } from "./frame-ring";

const CAPACITY = 16;
const step = fc.record({
  seek: fc.integer({ min: -12, max: 6 }),
  written: fc.nat(12),
  read: fc.nat(12),
});

it("reads what a tape without end would hold, through seeks, gaps and running dry", () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40 }), (steps) => {
      const ring = new FrameRing(CAPACITY, 2);
      const tape = new Map<number, number>();
      let value = 0;
      for (const { seek, written, read } of steps) {
        const start = ring.writeFrame + seek;
        if (start + written <= ring.readFrame + CAPACITY) {
          const values = Array.from({ length: written }, () => ++value);
          for (const frame of tape.keys()) if (frame >= start) tape.delete(frame);
          values.forEach((sample, at) => tape.set(start + at, sample));
          ring.write(
            Float32Array.from(values.flatMap((sample) => [sample, 2 * sample])),
            written,
            seek,
          );
        }
        const due = Array.from({ length: read }, (_, at) => tape.get(ring.readFrame + at) ?? 0);
        const block = new Float32Array(2 * read).fill(-1);
        ring.read(block);
        expect([...block]).toEqual(due.flatMap((sample) => [sample, 2 * sample]));
      }
    }),
  );
});
