// Which of a room's sources give way to which, by how much, and how quickly.

import type { Presence } from "../sources/activity";
import { fadeGainAt, type Fade } from "./fade";

/** -12 dB. */
const LOWERED = 0.25;
const FADE_US = 1_000_000;
const RISE_US = 400_000;

/** `groups` says what each group that has the room is playing. */
export function musicLevel(groups: Presence[], isAnnouncing: boolean): number {
  if (groups.includes("lasting")) return 0;
  return isAnnouncing || groups.includes("brief") ? LOWERED : 1;
}

export function computerLevel(isAnnouncing: boolean): number {
  return isAnnouncing ? LOWERED : 1;
}

/** Lowering is immediate, since the other sound is about to be heard. */
export function fadeTowards(level: number, current: Fade, localUs: number): Fade {
  if (level === current.to) return current;
  const from = fadeGainAt(current, localUs);
  const isSlow = level === 0 || current.to === 0;
  const durationUs = isSlow ? FADE_US : level > from ? RISE_US : 0;
  return { from, to: level, startUs: localUs, durationUs };
}
