// What the times at which a recording arrived say about it.

/** A recording had `frames` frames at this time of the monotonic clock. */
export interface Arrival {
  frames: number;
  localUs: number;
}

/** Pieces that arrive this close together are one block of the sound server's. */
const SAME_BLOCK_US = 3000;
const NEARBY_SECONDS = 0.2;

/** When each block came, less when it would have in a recording that began at time 0. */
function originsUs(arrivals: readonly Arrival[], rate: number): number[] {
  return arrivals
    .filter(({ localUs }, at) => (arrivals[at + 1]?.localUs ?? Infinity) - localUs > SAME_BLOCK_US)
    .map(({ frames, localUs }) => localUs - (frames * 1e6) / rate);
}

/** The most by which a block came later than an earlier one led to expect. */
export function longestHoldUpMs(arrivals: readonly Arrival[], rate: number): number {
  let [earliestUs, longestUs] = [Infinity, 0];
  for (const originUs of originsUs(arrivals, rate)) {
    earliestUs = Math.min(earliestUs, originUs);
    longestUs = Math.max(longestUs, originUs - earliestUs);
  }
  return longestUs / 1000;
}

/** When a frame arrived. A piece can only be held up, so the promptest one nearby tells. */
export function arrivalUsOf(frame: number, arrivals: readonly Arrival[], rate: number): number {
  const nearby = arrivals.filter(({ frames }) => Math.abs(frames - frame) < NEARBY_SECONDS * rate);
  return Math.min(
    ...nearby.map(({ frames, localUs }) => localUs + ((frame - frames) * 1e6) / rate),
  );
}
