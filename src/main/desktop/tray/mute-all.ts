// "Mute all" remembers which rooms were its doing, so that undoing it leaves the others muted.

interface Room {
  id: string;
  muted: boolean;
}

export function planMuteAll(
  rooms: Room[],
  remembered: string[],
  muted: boolean,
): { change: string[]; remember: string[] } {
  const differing = rooms.filter((room) => room.muted !== muted).map(({ id }) => id);
  if (muted) return { change: differing, remember: [...new Set([...remembered, ...differing])] };
  const ours = differing.filter((id) => remembered.includes(id));
  // If the user muted every room by hand, "Unmute all" can only mean all.
  return { change: ours.length > 0 ? ours : differing, remember: [] };
}

/** A room that was unmuted in some other way is the user's again. */
export function forgetUnmuted(remembered: string[], before: Room[], now: Room[]): string[] {
  const mutedIn = (rooms: Room[], id: string): boolean =>
    rooms.some((room) => room.id === id && room.muted);
  return remembered.filter((id) => mutedIn(now, id) || !mutedIn(before, id));
}
