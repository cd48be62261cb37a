import type { QuietHours } from "../../../shared/timers";
import type { StoredRoom } from "../../settings/schema";
import { volumeOf, type Levelled } from "../rooms/loudness";

type Member = Levelled & Pick<StoredRoom, "quietHours">;

function isWithin({ from, to }: QuietHours, time: string): boolean {
  return from < to ? time >= from && time < to : time >= from || time < to;
}

/**
 * Gives a member the limit that is due at a time of day. One that is being heard gets no louder for
 * it. Returns whether that changes anything.
 */
export function followQuietHours(member: Member, time: string, isHeard: boolean): boolean {
  const { quietHours, quietLimit, heldShare } = member;
  const due = quietHours && isWithin(quietHours, time) ? quietHours.maxVolume : undefined;
  if (due !== quietLimit) {
    const unfaded = (): number => volumeOf({ ...member, fadedShare: undefined });
    const before = unfaded();
    member.quietLimit = due;
    delete member.heldShare;
    if (unfaded() > before) member.heldShare = before / unfaded();
  }
  if (!isHeard) delete member.heldShare;
  return member.quietLimit !== quietLimit || member.heldShare !== heldShare;
}
