import fc from "fast-check";
import { expect, it } from "vitest";
import { applyPatch, patchBetween } from "./patch";

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, 0, 1, "a"),
    fc.array(tie("value"), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom("a", "value", "within"), tie("value"), { noNullPrototype: true }),
  ),
}));

it("leads from any value to any other, and changes neither", () =>
  fc.assert(
    fc.property(value, value, (before, after) => {
      const copy = structuredClone(before);
      const patch = patchBetween(before, after);
      expect(patch ? applyPatch(before, structuredClone(patch)) : before).toEqual(after);
      expect(before).toEqual(copy);
    }),
    { seed: 1, numRuns: 5000 },
  ));

it("holds only what has changed", () => {
  const rooms = [
    { name: "Den", volume: 1 },
    { name: "Hall", volume: 2 },
  ];
  const patch = patchBetween({ rooms }, { rooms: [{ ...rooms[0] }, { ...rooms[1], volume: 3 }] });
  expect(JSON.stringify(patch)).not.toMatch(/Den|Hall/);
  expect((applyPatch({ rooms }, patch!) as { rooms: unknown[] }).rooms[0]).toBe(rooms[0]);
});
