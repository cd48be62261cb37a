// What a room's volume means under each kind of volume control.

import { gainOf } from "../../../shared/loudness";
import type { VolumeControl } from "../../../shared/room-settings";
import type { StoredRoom } from "../../settings/schema";

/** A room, or a speaker, which has no choice of volume control. */
export type Levelled = Pick<StoredRoom, "volume" | "maxVolume"> &
  Partial<
    Pick<StoredRoom, "volumeControl" | "deviceCeiling" | "quietLimit" | "heldShare" | "fadedShare">
  >;

export function limitOf(room: Levelled): number {
  const ceiling = room.volumeControl === "device" ? room.deviceCeiling : null;
  return Math.min(room.maxVolume, ceiling ?? 100, room.quietLimit ?? 100);
}

/** What is stored when a volume is asked for. To push against quiet hours changes nothing. */
export function volumeToStore(room: Levelled, asked: number): number {
  const limit = limitOf(room);
  return limit === room.quietLimit && asked >= limit
    ? Math.max(room.volume, limit)
    : Math.min(asked, limit);
}

/** The volume as everyone sees it. A group may ask for more, which is kept for its balance. */
export function volumeOf(room: Levelled): number {
  const volume =
    room.volumeControl === "fixed" ? limitOf(room) : Math.min(room.volume, limitOf(room));
  return Math.round(volume * (room.heldShare ?? 1) * (room.fadedShare ?? 1));
}

/** The volume at which Roomtone would begin to play there. */
export function firstVolumeOf(room: StoredRoom): number {
  return Math.min(volumeOf(room), room.firstVolume ?? 100);
}

/** The sound server's curve. */
export function cubed(percent: number): number {
  return (percent / 100) ** 3;
}

/** The amplitude that leaves an output whose own volume is `devicePercent`. */
export function amplitudeOf(control: VolumeControl, volume: number, devicePercent: number): number {
  return control === "device" ? cubed(volume) : gainOf(volume) * cubed(devicePercent);
}

/** The highest volume that gives no more than an amplitude. */
export function volumeFor(
  control: VolumeControl,
  amplitude: number,
  devicePercent: number,
): number {
  let volume = 100;
  while (volume > 0 && amplitudeOf(control, volume, devicePercent) > amplitude * 1.0001) volume--;
  return volume;
}
