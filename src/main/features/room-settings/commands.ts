import type { Command } from "../../../shared/commands";
import type { Handlers } from "../../../shared/handlers";
import { pairingTokenOf } from "../../sendspin/crypto/credentials";
import type { StoredRoom } from "../../settings/schema";
import type { FeatureDeps } from "../deps";
import { findMember } from "../groups/lookup";
import { findNamed } from "../rooms/names";
import { switchControl } from "../volumes/controls";
import type { ClickTrack } from "./click-track";

export type RoomCommand = Exclude<
  Extract<Command["type"], `room/${string}`>,
  "room/move" | "room/play-here"
>;

export function roomCommands(deps: FeatureDeps, clickTrack: ClickTrack): Handlers<RoomCommand> {
  const { rooms, groups } = deps;
  const change = (reference: string, fields: Partial<StoredRoom>): void => {
    Object.assign(rooms.find(reference), fields);
  };
  return {
    "room/rename": ({ room, name }) => rooms.rename(rooms.find(room), name),
    "room/enable": (command) => {
      const room = rooms.find(command.room);
      if (room.mightBe) rooms.identify(room, null);
      room.enabled = command.enabled;
      if (!command.enabled || rooms.outputOf(room)) return;
      // For a virtual sink that has strayed, this says that it may play where it is now.
      deps.backend.strays.forget(room.output.sink);
      deps.refreshOutputs();
    },
    "room/identify": ({ room, is }) =>
      rooms.identify(rooms.find(room), is === null ? null : rooms.find(is)),
    "room/delay": ({ room, delayMs }) => void (findMember(deps, room).delayMs = delayMs),
    "room/delay-trim": ({ room, delayTrimUs }) =>
      void (findMember(deps, room).delayTrimUs = delayTrimUs),
    "room/token": ({ room }) => pairingTokenOf(rooms.credentialsOf(rooms.findClient(room))),
    "room/forget": (command) => {
      // That of a removed pair too, whose key is otherwise kept.
      const room =
        rooms.lookUp(command.room) ??
        findNamed(rooms.all, command.room) ??
        rooms.find(command.room);
      rooms.forget(room);
      for (const group of groups.all) groups.remove(group, [room.id]);
    },
    "room/volume-control": async ({ room, control, confirmed = false }) => {
      // The new volume is reckoned from the output's.
      await deps.gains.landed();
      return { question: switchControl(deps, rooms.find(room), control, confirmed) };
    },
    "room/max-volume": (command) => {
      const room = findMember(deps, command.room);
      const volume = Math.min(room.volume, room.maxVolume, command.volume);
      room.maxVolume = command.volume;
      // Raising the limit must not let out a volume that a group had pushed beyond it.
      groups.resetVolumes(new Map([[room, volume]]));
    },
    "room/device-ceiling": ({ room, volume }) => change(room, { deviceCeiling: volume }),
    "room/keep-awake": ({ room, seconds }) => change(room, { keepAwakeSeconds: seconds }),
    "room/clicks": (command) => {
      const chosen = command.rooms.map((room) => rooms.find(room));
      deps.gains.lowerFirst(chosen, "server");
      clickTrack.play(chosen.map(({ id }) => id));
    },
    "room/details/read": ({ room }) => deps.askForDetails(rooms.find(room).id),
  };
}
