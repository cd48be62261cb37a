// Between a volume and the amplitude that it gives, for rooms and speakers alike.

import { isRoom, type Member } from "../groups/groups";
import { amplitudeOf, limitOf } from "../rooms/loudness";

export function amplitudeAt(member: Member, volume: number): number {
  return amplitudeOf(
    isRoom(member) ? member.volumeControl : "app",
    Math.min(volume, limitOf(member)),
    100,
  );
}

/** The volume that comes nearest to being so much louder than `volume`, and is not silent. */
export function volumeShifted(member: Member, volume: number, byDb: number): number {
  const missDb = (other: number): number =>
    Math.abs(20 * Math.log10(amplitudeAt(member, other) / amplitudeAt(member, volume)) - byDb);
  let best = volume;
  for (let other = 1; other <= limitOf(member); other++)
    if (missDb(other) < missDb(best)) best = other;
  return best;
}

export function hasFixedVolume(member: Member): boolean {
  return isRoom(member) && member.volumeControl === "fixed";
}
