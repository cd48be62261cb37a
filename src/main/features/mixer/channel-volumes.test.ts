import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { balanceOf, loudest, withBalance } from "./channel-volumes";

const SURROUND = ["front-left", "front-right", "front-center", "rear-left", "rear-right"];

describe("balance", () => {
  it("does not exist without a left and a right", () => {
    expect(balanceOf(["mono"], [1])).toBeNull();
  });

  it("keeps the centre, and the rear's share of each side", () => {
    expect(withBalance(SURROUND, [1, 1, 0.7, 0.5, 0.5], 0.5)).toEqual([0.5, 1, 0.7, 0.25, 0.5]);
  });

  it("comes back from one side alone", () => {
    expect(withBalance(SURROUND.slice(0, 2), [0.8, 0], 0)).toEqual([0.8, 0.8]);
  });

  it("never makes the device louder", () => {
    const volumes = fc.array(fc.nat(150), { minLength: 5, maxLength: 5 });
    fc.assert(
      fc.property(volumes, fc.integer({ min: -100, max: 100 }), (before, balance) => {
        const after = withBalance(SURROUND, before, balance / 100);
        expect(loudest(after)).toBeLessThanOrEqual(loudest(before));
      }),
    );
  });
});
