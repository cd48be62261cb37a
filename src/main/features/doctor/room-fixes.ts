// Carries out the part of a fix that changes rooms and groups.

import type { Settings } from "../../settings/schema";
import type { Named } from "../groups/lookup";
import { unmuteGroup } from "../groups/unmute";
import { volumeOf } from "../rooms/loudness";
import type { RoomAction } from "./facts";
import { SAFE_ROOM_VOLUME } from "./loudness";

export class RoomFixes {
  constructor(private readonly deps: Named & { settings: Settings; onChange(): void }) {}

  /** All in one turn, so that the rooms are never told of a volume in between. */
  apply(action: RoomAction, roomIds: string[]): void {
    const { rooms, groups } = this.deps;
    switch (action.kind) {
      case "switch-on":
        rooms.find(action.id).enabled = true;
        break;
      case "unmute-room":
        groups.setRoomMuted(action.id, false);
        break;
      case "unmute-group":
        groups.setMuted(groups.find(action.id), false);
        break;
      case "unmute-members":
        unmuteGroup(this.deps, groups.find(action.id));
        break;
      case "amplifier-auto":
        for (const one of this.deps.settings.amplifiers)
          if (one.id === action.id) one.mode = "auto";
        break;
      case "room-volume":
        groups.setRoomVolume(rooms.find(action.id), action.volume);
        break;
      case "group-level":
        groups.setLevel(groups.find(action.id), action.volume);
    }
    this.turnDown(roomIds);
    this.deps.onChange();
  }

  /** Whether any was too loud. A group that lies wholly among them keeps its balance. */
  turnDown(roomIds: string[]): boolean {
    const { rooms, groups } = this.deps;
    const concerned = rooms.all.filter(
      ({ id, volumeControl }) => roomIds.includes(id) && volumeControl !== "fixed",
    );
    if (concerned.every((room) => volumeOf(room) <= SAFE_ROOM_VOLUME)) return false;
    for (const group of groups.all) {
      if (!group.members.every(({ room }) => roomIds.includes(room))) continue;
      const loudestRatio = Math.max(...group.members.map(({ ratio }) => ratio));
      const level = Math.floor(SAFE_ROOM_VOLUME / loudestRatio);
      if (level > 0 && level < group.level) groups.setLevel(group, level);
    }
    for (const room of concerned) {
      if (volumeOf(room) > SAFE_ROOM_VOLUME) groups.setRoomVolume(room, SAFE_ROOM_VOLUME);
    }
    this.deps.onChange();
    return true;
  }
}
