// What a room's volume means under each kind of volume control.

import type { VolumeControl } from "../../../shared/room-settings";
import type { StoredRoom } from "../../settings/schema";

export function limitOf(room: StoredRoom): number {
  const ceiling = room.volumeControl === "device" ? room.deviceCeiling : null;
  return Math.min(room.maxVolume, ceiling ?? 100);
}

/** The volume as everyone sees it. A group may ask for more, which is kept for its balance. */
export function volumeOf(room: StoredRoom): number {
  return room.volumeControl === "fixed" ? limitOf(room) : Math.min(room.volume, limitOf(room));
}

/** The volume at which Roomtone would begin to play there. */
export function firstVolumeOf(room: StoredRoom): number {
  return Math.min(volumeOf(room), room.firstVolume ?? 100);
}

/** Sendspin's curve: half the volume sounds half as loud. */
export function gainOf(volume: number): number {
  return (volume / 100) ** 1.5;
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
