import type { Handlers } from "../../../shared/handlers";
import { UserError } from "../../base/errors";
import type { StoredGroup } from "../../settings/schema";
import { volumeOf } from "../rooms/loudness";
import type { Rooms } from "../rooms/rooms";
import type { Groups } from "./groups";

/** A room or a group, as far as a slider cares. */
interface Target {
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
  return group && (groups.saved.includes(group) || !rooms.lookUp(reference)) ? group : undefined;
}

function findTarget(reference: string, rooms: Rooms, groups: Groups): Target {
  const group = lookUpGroup(reference, rooms, groups);
  const room = rooms.lookUp(reference);
  if (group) {
    return {
      volume: group.level,
      muted: group.muted,
      setVolume: (level) => groups.setLevel(group, level),
      setMuted: (muted) => groups.setMuted(group, muted),
    };
  }
  if (!room) throw new UserError(`There is no room or group named ${JSON.stringify(reference)}`);
  return {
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
    "mute/set": ({ target, muted }) => find(target).setMuted(muted),
    "mute/toggle": (command) => {
      const target = find(command.target);
      target.setMuted(!target.muted);
    },
  };
}
