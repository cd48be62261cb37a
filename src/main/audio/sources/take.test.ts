import { describe, expect, it } from "vitest";
import { Take } from "./take";

const [START_US, BLOCK_FRAMES] = [1e9, 512];
const BLOCK_US = (BLOCK_FRAMES * 1e6) / 48_000;

describe.each([
  ["PulseAudio", true],
  ["PipeWire", false],
])("with blocks as %s hands them over", (_, comesAhead) => {
  /** By how much the clock has moved in 2 s, from where the first block put it. */
  function movedMs(kind: "group" | "input", lateMs: number[]): number {
    const take = new Take(48_000, kind, comesAhead);
    const positionsUs = Array.from({ length: 200 }, (_block, index) => {
      const localUs = START_US + index * BLOCK_US + 1000 * (lateMs[index] ?? 0);
      take.add(new Float32Array(2 * BLOCK_FRAMES), localUs);
      return take.toSourceUs(START_US);
    });
    return (positionsUs.at(-1)! - positionsUs[0]!) / 1000;
  }

  it("a group's sound stays where a late start has put it", () => {
    expect(movedMs("group", [5])).toBeCloseTo(0, 2);
    expect(movedMs("group", [15, 8, 2, 4])).toBeCloseTo(0, 2);
  });

  it("one that began too late for a film is moved up", () =>
    expect(movedMs("group", [45, 45, 45, 39, 33, 27, 21, 15, 9, 3])).toBeGreaterThan(24));

  it("an input's times become true", () => expect(movedMs("input", [5])).toBeCloseTo(5, 2));
});
