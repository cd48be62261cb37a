import type { Handlers } from "../../../shared/handlers";
import type { VolumeControl } from "../../../shared/room-settings";
import { percentOf } from "../../outputs/sink-volume";
import { pairingTokenOf } from "../../sendspin/crypto/credentials";
import type { StoredRoom } from "../../settings/schema";
import type { FeatureDeps } from "../deps";
import { amplitudeOf, volumeFor, volumeOf } from "../rooms/loudness";
import type { ClickTrack } from "./click-track";
import type { DeviceVolumes } from "./device-volumes";

interface Deps extends FeatureDeps {
  deviceVolumes: DeviceVolumes;
  clickTrack: ClickTrack;
}

/** Keeps the room as loud as it is where that can be done, and otherwise asks first. */
function switchControl(
  { rooms, groups, deviceVolumes }: Deps,
  room: StoredRoom,
  control: VolumeControl,
  confirmed: boolean,
): string | null {
  if (control === room.volumeControl) return null;
  const sink = rooms.outputOf(room)?.sink;
  const percent = sink ? percentOf(sink) : 100;
  const inUse = deviceVolumes.noticeFor(room) ? "app" : room.volumeControl;
  const amplitude = amplitudeOf(inUse, volumeOf(room), percent);
  const louder = amplitudeOf("fixed", room.maxVolume, percent) > amplitude * 1.01;
  if (control === "fixed" && louder && !confirmed) {
    return `${room.name} will play at full scale, which may be much louder than now. Is its amplifier turned down?`;
  }
  // Leaving a fixed volume goes back to the one from before, which is no louder.
  const volume = room.volumeControl === "fixed" ? Math.min(room.volume, percent) : null;
  room.volumeControl = control;
  if (control === "fixed" || (control === "app" && volume !== null)) return null;
  const toUse = deviceVolumes.noticeFor(room) ? "app" : control;
  groups.setRoomVolume(room, volume ?? volumeFor(toUse, amplitude, percent));
  return null;
}

export function roomCommands(deps: Deps): Handlers<`room/${string}`> {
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
    "room/delay": ({ room, delayMs }) => change(room, { delayMs }),
    "room/token": ({ room }) => pairingTokenOf(rooms.credentialsOf(rooms.find(room))),
    "room/forget": (command) => {
      const room = rooms.find(command.room);
      rooms.forget(room);
      for (const group of groups.all) groups.remove(group, [room.id]);
    },
    "room/volume-control": ({ room, control, confirmed = false }) => ({
      question: switchControl(deps, rooms.find(room), control, confirmed),
    }),
    "room/max-volume": (command) => {
      const room = rooms.find(command.room);
      const volume = Math.min(room.volume, room.maxVolume, command.volume);
      room.maxVolume = command.volume;
      // Raising the limit must not let out a volume that a group had pushed beyond it.
      groups.setRoomVolume(room, volume);
    },
    "room/device-ceiling": ({ room, volume }) => change(room, { deviceCeiling: volume }),
    "room/keep-awake": ({ room, seconds }) => change(room, { keepAwakeSeconds: seconds }),
    "room/move": ({ room, to }) => rooms.move(rooms.find(room), rooms.find(to)),
    "room/clicks": (command) =>
      deps.clickTrack.play(command.rooms.map((room) => rooms.find(room).id)),
    "room/details/read": ({ room }) => deps.askForDetails(rooms.find(room).id),
  };
}
