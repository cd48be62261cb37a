// The delays with which measured rooms arrive together. A measurement gives only their differences.

export interface Delayed {
  id: string;
  delayMs: number;
  /** Rooms with the same were made to agree before. */
  alignment?: string;
}

/**
 * `others` are the rooms that were not measured. One that agrees with a measured room goes on doing
 * so, which is how overlapping pairs add up to a house. Gives the new delay of all that then agree.
 */
export function delaysFor(
  measured: (Delayed & { lateMs: number })[],
  others: Delayed[],
): Map<string, number> {
  const leaderOf = ({ alignment }: Delayed): (typeof measured)[number] | undefined =>
    alignment === undefined ? undefined : measured.find((one) => one.alignment === alignment);
  const followers = others.flatMap((room) => {
    const leader = leaderOf(room);
    return leader ? { ...room, lateMs: leader.lateMs } : [];
  });
  const all = [...measured, ...followers];
  const leastMs = Math.min(...all.map(({ delayMs, lateMs }) => delayMs + lateMs));
  // Rooms that were not measured stay as they are if they can. Otherwise the smallest delay does.
  const shiftMs = followers[0]
    ? Math.min(followers[0].lateMs, leastMs)
    : leastMs - Math.max(0, Math.min(...all.map(({ delayMs }) => delayMs)));
  return new Map(all.map(({ id, delayMs, lateMs }) => [id, delayMs + lateMs - shiftMs]));
}

export function splitDelay(fullMs: number): { delayMs: number; delayTrimUs: number } {
  const delayMs = Math.round(fullMs) + 0;
  return { delayMs, delayTrimUs: Math.round(1000 * (fullMs - delayMs)) + 0 };
}
