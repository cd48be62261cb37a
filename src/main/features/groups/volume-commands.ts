import type { Handlers } from "../../../shared/handlers";
import { UserError } from "../../base/errors";
import { limitOf, volumeOf } from "../rooms/loudness";
import type { Member } from "./groups";
import { findTarget, type Named } from "./lookup";

/** A room, a speaker or a group, as far as a slider cares. */
interface Target {
  name: string;
  rooms: Member[];
  volume: number;
  muted: boolean;
  setVolume(volume: number): void;
  setMuted(muted: boolean): void;
}

function sliderOf(named: Named, reference: string): Target {
  const { groups } = named;
  const found = findTarget(named, reference);
  if ("group" in found) {
    const { group } = found;
    return {
      name: group.name,
      rooms: groups.membersOf(group),
      volume: group.level,
      muted: group.muted,
      setVolume: (level) => groups.setLevel(group, level),
      setMuted: (muted) => groups.setMuted(group, muted),
    };
  }
  const room = found.member;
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

export function volumeCommands(named: Named): Handlers<`${"volume" | "mute"}/${string}`> {
  const find = (reference: string): Target => sliderOf(named, reference);
  return {
    "volume/set": ({ target, volume }) => find(target).setVolume(volume),
    "volume/step": (command) => {
      const target = find(command.target);
      target.setVolume(Math.max(0, Math.min(100, target.volume + command.step)));
    },
    "volume/read": ({ target }) => {
      const { name, volume, muted, rooms: members } = find(target);
      const held = members.filter((room) => room.volume > limitOf(room));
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
