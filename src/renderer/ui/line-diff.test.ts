import fc from "fast-check";
import { expect, it } from "vitest";
import { aroundChanges, diffLines, type DiffLine } from "./line-diff";

function textWithout(lines: DiffLine[], kind: DiffLine["kind"]): string {
  return lines.map((line) => (line.kind === kind ? "" : `${line.text}\n`)).join("");
}

it("holds every line of both texts, in order", () => {
  const text = fc.array(fc.constantFrom("a\n", "b\n", "}\n", "\n")).map((lines) => lines.join(""));
  fc.assert(
    fc.property(text, text, (before, after) => {
      const lines = diffLines(before, after);
      expect([textWithout(lines, "added"), textWithout(lines, "removed")]).toEqual([before, after]);
    }),
    { seed: 1 },
  );
});

it("shows a changed line with its neighbours, and folds the rest", () => {
  expect(aroundChanges(diffLines("1\n2\n3\n4\n5\n6\n7\n", "1\n2\n3\nx\n5\n6\n7\n"), 1)).toEqual([
    null,
    { kind: "same", text: "3" },
    { kind: "removed", text: "4" },
    { kind: "added", text: "x" },
    { kind: "same", text: "5" },
    null,
  ]);
});
