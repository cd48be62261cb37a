import type { NowPlayingState } from "../../../shared/now-playing";

/**
 * The group that media keys steer. It stays the same while it plays, and while it is paused and
 * no other plays. With null there is no player on the bus, so the keys go to other programs.
 */
export function chooseSubject(
  entries: NowPlayingState[],
  currentId: string | undefined,
): NowPlayingState | null {
  const current = entries.find(({ id }) => id === currentId);
  if (current?.playing) return current;
  const resumable = current?.controls.includes("play") ? current : null;
  return entries.find(({ playing }) => playing) ?? resumable;
}
