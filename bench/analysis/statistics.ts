import { percentile } from "../../e2e/support/measure";

export function median(values: number[]): number {
  return percentile(values, 50);
}

/** From the first fifth of a series to its last, by their medians. */
export function growth(series: number[]): number {
  const fifth = Math.ceil(series.length / 5);
  return median(series.slice(-fifth)) - median(series.slice(0, fifth));
}
