// A server's group slider adds the same amount to each room, and ends with all at 100 or at 0. The
// balance from before is kept, and the group's own slider leads back to it.

export interface Balance {
  level: number;
  /** By room. */
  ratios: Record<string, number>;
}

interface Levelled {
  level: number;
  members: readonly { room: string; ratio: number }[];
}

/** On the way back up, a room rises at most this many times as far as the slider. */
const STEEPEST_RISE = 1.6;

export function balanceOf({ level, members }: Levelled): Balance {
  return { level, ratios: Object.fromEntries(members.map(({ room, ratio }) => [room, ratio])) };
}

/** A slider never takes a quieter room past a louder one. Such volumes are a new balance. */
export function isSameOrder({ ratios }: Balance, volumes: ReadonlyMap<string, number>): boolean {
  const rooms = Array.from(volumes, ([room, volume]) => ({ ratio: ratios[room] ?? 0, volume }));
  return rooms.every((a) => rooms.every((b) => a.ratio < b.ratio || a.volume >= b.volume));
}

/**
 * The volumes at `level`, or null once they are those of the saved balance. No room moves against
 * the slider. What a room has too much is gone by the time the slider is down at the saved level.
 */
export function volumesOnTheWayBack(
  group: Levelled,
  saved: Balance,
  level: number,
): Map<string, number> | null {
  const step = level - group.level;
  const wayLeft = level > saved.level ? (level - saved.level) / (group.level - saved.level) : 0;
  let isBack = true;
  const volumes = new Map<string, number>();
  for (const { room, ratio } of group.members) {
    const due = (at: number): number => Math.min(100, at * (saved.ratios[room] ?? ratio));
    const now = Math.min(100, group.level * ratio);
    const volume =
      step > 0
        ? Math.max(now, Math.min(due(level), now + STEEPEST_RISE * step))
        : Math.min(now, due(level) + wayLeft * Math.max(0, now - due(group.level)));
    isBack &&= Math.round(volume) === Math.round(due(level));
    volumes.set(room, volume);
  }
  return isBack ? null : volumes;
}
