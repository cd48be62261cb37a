import { describe, expect, it } from "vitest";
import { Homing } from "./homing";

const [SPEAKER, HOME, HOME_AGAIN, OTHER] = [1, 2, 3, 4];

type Step = [nowMs: number, sink: number | null, home: number | null, defaultSink?: number];

/** The times at which the stream is sent home. */
function moves(steps: Step[], homing = new Homing()): number[] {
  return steps
    .filter(([nowMs, sink, home, defaultSink = SPEAKER]) =>
      homing.see({ nowMs, sink, home, defaultSink }),
    )
    .map(([nowMs]) => nowMs);
}

describe("a stream of a remembered app", () => {
  it("is sent home once, as soon as it is linked", () => {
    expect(
      moves([
        [0, null, HOME],
        [1, SPEAKER, HOME],
        [2, SPEAKER, HOME],
        [3, HOME, HOME],
      ]),
    ).toEqual([1]);
  });

  it("returns after a replug, even if it was seen to leave before its home went", () => {
    expect(
      moves([
        [0, HOME, HOME],
        [5000, SPEAKER, HOME],
        [5010, SPEAKER, null],
        [60_000, SPEAKER, HOME_AGAIN],
      ]),
    ).toEqual([60_000]);
  });

  it("stays where another mixer put it, over a replug too", () => {
    expect(
      moves([
        [0, HOME, HOME],
        [5000, OTHER, HOME],
        [9000, OTHER, null],
        [9500, OTHER, HOME_AGAIN],
      ]),
    ).toEqual([]);
  });

  it("stays where the user put it while its home was away", () => {
    const homing = new Homing();
    homing.release();
    expect(
      moves(
        [
          [0, OTHER, null],
          [1, OTHER, HOME],
        ],
        homing,
      ),
    ).toEqual([]);
  });

  it("does not follow the default output away from home", () => {
    expect(
      moves([
        [0, HOME, HOME, HOME],
        [5000, HOME, HOME, OTHER],
        [5010, OTHER, HOME, OTHER],
      ]),
    ).toEqual([5010]);
  });
});
