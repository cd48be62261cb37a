/** Interpolated. NaN for no values. */
export function percentile(values: number[], percent: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const place = ((sorted.length - 1) * percent) / 100;
  const below = sorted[Math.floor(place)] ?? NaN;
  return below + ((sorted[Math.ceil(place)] ?? NaN) - below) * (place % 1);
}

export function median(values: number[]): number {
  return percentile(values, 50);
}

/** From the first fifth of a series to its last, by their medians. */
export function growth(series: number[]): number {
  const fifth = Math.ceil(series.length / 5);
  return median(series.slice(-fifth)) - median(series.slice(0, fifth));
}
