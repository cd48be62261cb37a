// Programs make sinks for a call or a screen share. The room of such a sink goes with it, unless
// somebody has had a use for that room.

import { createHash } from "node:crypto";
import type { StoredRoom } from "../../settings/schema";
import type { Stores } from "../../settings/stores";

/** Of all that the user or a server can set. */
export function settingsDigestOf(room: StoredRoom): string {
  const { name, volume, muted, delayMs, enabled, outputId } = room;
  const { volumeControl, maxVolume, deviceCeiling, keepAwakeSeconds } = room;
  const values = [
    name,
    volume,
    muted,
    delayMs,
    enabled,
    outputId,
    volumeControl,
    maxVolume,
    deviceCeiling,
    keepAwakeSeconds,
  ];
  return createHash("sha256").update(JSON.stringify(values)).digest("hex").slice(0, 12);
}

export function isUnused(room: StoredRoom, { settings, keys }: Stores): boolean {
  const { groups, lineIns, amplifiers, mixer, cards } = settings.data;
  const mentioned = [
    ...groups.flatMap(({ members }) => members.map((member) => member.room)),
    ...lineIns.map(({ target }) => target),
    ...amplifiers.flatMap(({ rooms }) => rooms),
    ...mixer.remembered.map(({ place }) => place.id),
    ...mixer.layout.pinned,
    ...mixer.layout.hidden,
    ...cards.known.map(({ id }) => id),
  ];
  const isPaired = (keys.data.rooms[room.id]?.pairings.length ?? 0) > 0;
  const isTuned = (room.eq ?? room.delayTrimUs ?? room.quietHours) !== undefined;
  return (
    !isTuned && room.passing === settingsDigestOf(room) && !mentioned.includes(room.id) && !isPaired
  );
}
