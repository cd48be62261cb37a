// How loud a fix may leave things. People turn a silent room up while they look for the cause.

import type { RoomState } from "../../../shared/state";

/** Before a fix makes a room audible, the room is turned down to this. */
export const SAFE_ROOM_VOLUME = 40;
/** For an output at 0, and the most for one that other apps are playing to: 18 dB down. */
export const SAFE_OUTPUT_VOLUME = 0.5;

/** Where rooms at 0 are put. An output's own volume is far quieter at the same number. */
export function startingVolumeOf(rooms: RoomState[]): number {
  return rooms.every(({ settings }) => settings.volumeControl === "device") ? SAFE_ROOM_VOLUME : 25;
}
