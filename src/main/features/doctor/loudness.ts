// How loud a fix may leave things. People turn a silent room up while they look for the cause.

/** Before a fix makes a room audible, the room is turned down to this. */
export const SAFE_ROOM_VOLUME = 40;
/** Where a room or a group at 0 is put. */
export const STARTING_ROOM_VOLUME = 25;
/** For an output at 0, and the most for one that other apps are playing to: 18 dB down. */
export const SAFE_OUTPUT_VOLUME = 0.5;
