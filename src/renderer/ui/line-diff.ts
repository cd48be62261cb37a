import { diffArrays } from "diff";

export interface DiffLine {
  kind: "same" | "added" | "removed";
  text: string;
}

function linesOf(text: string | null): string[] {
  return text ? text.replace(/\r?\n$/, "").split(/\r?\n/) : [];
}

/** Every line of both texts, in order, with as many as possible in common. Null is no file. */
export function diffLines(before: string | null, after: string | null): DiffLine[] {
  return diffArrays(linesOf(before), linesOf(after)).flatMap(({ added, removed, value }) => {
    const kind = added ? "added" : removed ? "removed" : "same";
    return value.map((text): DiffLine => ({ kind, text }));
  });
}

/** The changes with `context` lines around them. Null stands for each run that is left out. */
export function aroundChanges(lines: DiffLine[], context: number): (DiffLine | null)[] {
  const isNearChange = (index: number): boolean =>
    lines
      .slice(Math.max(0, index - context), index + context + 1)
      .some(({ kind }) => kind !== "same");
  return lines
    .map((line, index) => (isNearChange(index) ? line : null))
    .filter((line, index, all) => line !== null || all[index - 1] !== null);
}
