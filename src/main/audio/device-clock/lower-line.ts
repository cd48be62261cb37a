/** `x` is a frame's nominal time since frame 0, and `y` how much later it came. */
export interface Point {
  x: number;
  y: number;
}

/** The very lowest points are luck, and the upper ones are load. */
const SHARE_BELOW = 0.15;
const SLOPE_ROUNDS = 3;

function quantile(values: Float64Array, share: number): number {
  return values.sort()[Math.floor(share * values.length)] ?? 0;
}

function middleOf(points: Point[]): number {
  return (points[0]!.x + points.at(-1)!.x) / 2;
}

/** Where a line of this slope that runs along the lower edge of the points meets x = 0. */
export function lowerOffset(points: Point[], slope: number): number {
  const offsets = new Float64Array(points.length);
  for (let index = 0; index < points.length; index++) {
    offsets[index] = points[index]!.y - slope * points[index]!.x;
  }
  return quantile(offsets, SHARE_BELOW);
}

/** The slope at which both halves of the points have the same lower edge. It takes two or more. */
export function lowerSlope(points: Point[], guess: number): number {
  const [first, second] = [points.slice(0, points.length >> 1), points.slice(points.length >> 1)];
  const distance = middleOf(second) - middleOf(first);
  let slope = guess;
  for (let round = 0; round < SLOPE_ROUNDS; round++) {
    slope += (lowerOffset(second, slope) - lowerOffset(first, slope)) / distance;
  }
  return slope;
}

/** The usual distance between neighbours. Unlike a distance from a line, a step does not widen it. */
export function scatterOf(points: Point[], slope: number): number {
  const distances = new Float64Array(Math.max(0, points.length - 1));
  for (let index = 0; index < distances.length; index++) {
    const [from, to] = [points[index]!, points[index + 1]!];
    distances[index] = Math.abs(to.y - from.y - slope * (to.x - from.x));
  }
  return quantile(distances, 0.5);
}
