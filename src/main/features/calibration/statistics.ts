export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at]!;
  return sum / values.length;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return mean(sorted.slice((sorted.length - 1) >> 1, (sorted.length >> 1) + 1));
}

export function spreadOf(values: number[]): number {
  return Math.max(...values) - Math.min(...values);
}

export function indexOfLargest(values: ArrayLike<number>, from: number, to: number): number {
  let best = from;
  for (let at = from; at < to; at++) if (values[at]! > values[best]!) best = at;
  return best;
}

/** The most values that lie within `width` of each other, and of those the closest. */
export function largestCluster(values: number[], width: number): number[] {
  const clusters = values.map((low) => values.filter((one) => one >= low && one <= low + width));
  return clusters.toSorted((a, b) => b.length - a.length || spreadOf(a) - spreadOf(b))[0] ?? [];
}

export function dbOfPower(power: number): number {
  return 10 * Math.log10(Math.max(power, 1e-30));
}

export function rounded(value: number, decimals: number): number {
  return Number(value.toFixed(decimals)) + 0;
}
