// What a room's volume means under each kind of volume control.

import type { Sink } from "../../native/pulse/introspect";
import type { VolumeControl } from "../../shared/room-settings";
import type { StoredRoom } from "../settings/schema";

export function limitOf(room: StoredRoom): number {
  const ceiling = room.volumeControl === "device" ? room.deviceCeiling : null;
  return Math.min(room.maxVolume, ceiling ?? 100);
}

/** The volume as everyone sees it. A group may ask for more, which is kept for its balance. */
export function volumeOf(room: StoredRoom): number {
  return room.volumeControl === "fixed" ? limitOf(room) : Math.min(room.volume, limitOf(room));
}

/** Sendspin's curve: half the volume sounds half as loud. */
export function gainOf(volume: number): number {
  return (volume / 100) ** 1.5;
}

/** Of the loudest channel. */
export function percentOf(sink: Pick<Sink, "volumes">): number {
  return Math.round(100 * Math.max(...sink.volumes));
}

/** A sink's volumes at another percentage, with their balance kept. */
export function volumesAt(percent: number, { volumes }: Pick<Sink, "volumes">): number[] {
  const loudest = Math.max(...volumes);
  return volumes.map((volume) => ((loudest > 0 ? volume / loudest : 1) * percent) / 100);
}

/** The amplitude that leaves an output whose own volume is `devicePercent`. */
export function amplitudeOf(control: VolumeControl, volume: number, devicePercent: number): number {
  return control === "device" ? (volume / 100) ** 3 : gainOf(volume) * (devicePercent / 100) ** 3;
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
