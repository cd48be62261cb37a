export interface DiffLine {
  kind: "same" | "added" | "removed";
  text: string;
}

function linesOf(text: string | null): string[] {
  return text ? text.replace(/\r?\n$/, "").split(/\r?\n/) : [];
}

/** Every line of both texts, in order, with as many as possible in common. Null is no file. */
export function diffLines(before: string | null, after: string | null): DiffLine[] {
  const [old, next] = [linesOf(before), linesOf(after)];
  const width = next.length + 1;
  // How many lines `old` from `row` on and `next` from `column` on have in common.
  const table = new Uint32Array((old.length + 1) * width);
  const common = (row: number, column: number): number => table[row * width + column] ?? 0;
  for (let row = old.length - 1; row >= 0; row--) {
    for (let column = next.length - 1; column >= 0; column--) {
      table[row * width + column] =
        old[row] === next[column]
          ? common(row + 1, column + 1) + 1
          : Math.max(common(row + 1, column), common(row, column + 1));
    }
  }

  const lines: DiffLine[] = [];
  for (let row = 0, column = 0; row < old.length || column < next.length;) {
    const [was, is] = [old[row], next[column]];
    if (was !== undefined && was === is) {
      lines.push({ kind: "same", text: was });
      row++;
      column++;
    } else if (
      was !== undefined &&
      (is === undefined || common(row + 1, column) >= common(row, column + 1))
    ) {
      lines.push({ kind: "removed", text: was });
      row++;
    } else {
      lines.push({ kind: "added", text: is ?? "" });
      column++;
    }
  }
  return lines;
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
