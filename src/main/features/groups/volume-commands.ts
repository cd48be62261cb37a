import type { Handlers } from "../../../shared/handlers";
import { UserError } from "../../base/errors";
import type { StoredGroup, StoredRoom } from "../../settings/schema";
import { volumeOf } from "../rooms/loudness";
import { findSame, notFound } from "../rooms/names";
import type { Rooms } from "../rooms/rooms";
import type { Groups } from "./groups";

/** A room or a group, as far as a slider cares. */
interface Target {
  name: string;
  rooms: StoredRoom[];
  volume: number;
  muted: boolean;
  setVolume(volume: number): void;
  setMuted(muted: boolean): void;
}

/** A live group has a server's name for it, which is often that of its first room. The room wins. */
export function lookUpGroup(
  reference: string,
  rooms: Rooms,
  groups: Groups,
): StoredGroup | undefined {
  const group = groups.lookUp(reference);
  if (!group || !rooms.lookUp(reference)) return group;
  return findSame(groups.saved, reference);
}

function findTarget(reference: string, rooms: Rooms, groups: Groups): Target {
  const group = lookUpGroup(reference, rooms, groups);
  const room = rooms.lookUp(reference);
  if (group) {
    return {
      name: group.name,
      rooms: groups.roomsOf(group),
      volume: group.level,
      muted: group.muted,
      setVolume: (level) => groups.setLevel(group, level),
      setMuted: (muted) => groups.setMuted(group, muted),
    };
  }
  if (!room) throw notFound("room or group", reference, rooms.named);
  return {
    name: room.name,
    rooms: [],
    volume: volumeOf(room),
    muted: room.muted,
    setVolume: (volume) => {
      if (room.volumeControl === "fixed") throw new UserError(`${room.name} has a fixed volume`);
      groups.setRoomVolume(room, volume);
    },
    setMuted: (muted) => groups.setRoomMuted(room.id, muted),
  };
}

export function volumeCommands(
  rooms: Rooms,
  groups: Groups,
): Handlers<`${"volume" | "mute"}/${string}`> {
  const find = (reference: string): Target => findTarget(reference, rooms, groups);
  return {
    "volume/set": ({ target, volume }) => find(target).setVolume(volume),
    "volume/step": (command) => {
      const target = find(command.target);
      target.setVolume(Math.max(0, Math.min(100, target.volume + command.step)));
    },
    "volume/read": ({ target }) => {
      const { name, volume, muted, rooms: members } = find(target);
      const held = members.filter((room) => room.volume > volumeOf(room));
      return {
        name,
        volume,
        muted,
        held: held.map((room) => ({ name: room.name, volume: volumeOf(room) })),
      };
    },
    "mute/set": ({ target, muted }) => find(target).setMuted(muted),
    "mute/toggle": (command) => {
      const target = find(command.target);
      target.setMuted(!target.muted);
    },
  };
}
