import type { Handlers } from "../app/handlers";
import type { Groups } from "../groups/groups";
import { pairingTokenOf } from "../sendspin/credentials";
import type { Rooms } from "./rooms";

export function roomCommands(rooms: Rooms, groups: Groups): Handlers<`room/${string}`> {
  return {
    "room/rename": ({ room, name }) => rooms.rename(rooms.find(room), name),
    "room/enable": ({ room, enabled }) => {
      rooms.find(room).enabled = enabled;
    },
    "room/delay": ({ room, delayMs }) => {
      rooms.find(room).delayMs = delayMs;
    },
    "room/token": ({ room }) => pairingTokenOf(rooms.credentialsOf(rooms.find(room))),
    "room/forget": (command) => {
      const room = rooms.find(command.room);
      rooms.forget(room);
      for (const group of groups.all) groups.remove(group, [room.id]);
    },
  };
}
