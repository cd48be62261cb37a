import { expect, it } from "vitest";
import { allCases, pairwise } from "./pairwise";

const ALL = allCases({ a: [1, 2, 3], b: [1, 2, 3], c: [1, 2, 3], d: [1, 2, 3] });

it.each([0, 17])("lets every two values meet that can, in few cases (from %i)", (start) => {
  const possible = ALL.filter(({ a, b }) => a !== 3 || b !== 3);
  const first = { a: 2, b: 2, c: 1, d: 3 };
  const cases = pairwise(possible, [first], start);
  expect([ALL.length, cases[0]]).toEqual([81, first]);
  expect(cases.length).toBeLessThan(15);
  const factors = ["a", "b", "c", "d"] as const;
  for (const one of factors) {
    for (const other of factors.filter((factor) => factor > one)) {
      const seen = new Set(cases.map((chosen) => `${chosen[one]} ${chosen[other]}`));
      expect(seen.size, one + other).toBe(one + other === "ab" ? 8 : 9);
    }
  }
});
