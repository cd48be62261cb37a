// Changes how a room's volume is applied, with no change in loudness.

import type { VolumeControl } from "../../../shared/room-settings";
import { percentOf } from "../../outputs/sink-volume";
import type { StoredRoom } from "../../settings/schema";
import type { Groups } from "../groups/groups";
import { amplitudeOf, cubed, firstVolumeOf, volumeFor } from "../rooms/loudness";
import { isEnabled, type Rooms } from "../rooms/rooms";
import type { DeviceVolumes } from "./device-volumes";

interface Deps {
  rooms: Rooms;
  groups: Groups;
  deviceVolumes: DeviceVolumes;
}

/** Whether to offer a room that has Roomtone's own gain by default its output's volume. */
export function isOffered({ deviceVolumes }: Deps, room: StoredRoom): boolean {
  return room.volumeControl === "app" && !room.controlOffer && !deviceVolumes.obstacleFor(room);
}

export function answerOffer(deps: Deps, accepted: boolean): void {
  for (const room of deps.rooms.all) {
    if (isOffered(deps, room)) room.controlOffer = accepted ? "accepted" : "settled";
  }
}

/** The loudness of a room is known only while its output is there. */
export function switchAccepted(deps: Deps): void {
  const { rooms, deviceVolumes } = deps;
  const due = rooms.all.filter((room) => {
    const sink = room.controlOffer === "accepted" && rooms.outputOf(room)?.sink;
    if (!sink || !isEnabled(room)) return false;
    return deviceVolumes.arrivals.isTrusted(sink) && !deviceVolumes.obstacleFor(room);
  });
  deps.groups.resetVolumes(new Map(due.map((room) => [room, convert(deps, room, "device")])));
}

/** Gives a question, and changes nothing, if the room would get louder and that is not confirmed. */
export function switchControl(
  deps: Deps,
  room: StoredRoom,
  control: VolumeControl,
  confirmed: boolean,
): string | null {
  if (control === room.volumeControl) {
    room.controlOffer = "settled";
    return null;
  }
  const now = amplitudeOf(deps.deviceVolumes.scaleOf(room), firstVolumeOf(room), 100);
  if (control === "fixed" && !confirmed && amplitudeOf("fixed", room.maxVolume, 100) > now * 1.01) {
    return `${room.name} will play at full scale, which may be much louder than now. Is its amplifier turned down?`;
  }
  const wasOutputs = deps.deviceVolumes.isOutputs(room);
  const volume = convert(deps, room, control);
  if (wasOutputs) deps.deviceVolumes.release(room);
  delete room.firstVolume;
  deps.groups.resetVolumes(new Map([[room, volume]]));
  return null;
}

/** Sets the control and the maximum, and gives the volume that the room is to have. */
function convert({ rooms, deviceVolumes }: Deps, room: StoredRoom, control: VolumeControl): number {
  const sink = rooms.outputOf(room)?.sink;
  const percent = sink ? percentOf(sink) : 100;
  const from = { scale: deviceVolumes.scaleOf(room), isOutputs: deviceVolumes.isOutputs(room) };
  const volume = firstVolumeOf(room);
  Object.assign(room, { volumeControl: control, controlOffer: "settled", outputHad: null });

  // Where the output's volume is not the room's, it comes on top of Roomtone's gain.
  const onTop = (isOutputs: boolean): number => (isOutputs ? 1 : cubed(percent));
  const same = (former: number): number => {
    const amplitude = amplitudeOf(from.scale, former, 100) * onTop(from.isOutputs);
    return volumeFor(control, amplitude / onTop(deviceVolumes.isOutputs(room)) || 0, 100);
  };
  if (control === "fixed") {
    // It is to have its output at full scale. Its volume waits, on Roomtone's own scale.
    if (room.maxVolume < 100)
      room.maxVolume = volumeFor("app", amplitudeOf(from.scale, room.maxVolume, 100), 100);
    return volumeFor("app", amplitudeOf(from.scale, volume, 100), 100);
  }
  if (room.maxVolume < 100) room.maxVolume = same(room.maxVolume);
  // Leaving a fixed volume goes back to the one from before, which is no louder.
  return same(from.scale === "fixed" ? Math.min(room.volume, volume) : volume);
}
