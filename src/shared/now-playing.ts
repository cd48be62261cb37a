// What a server plays to each of its groups, and the commands that steer it.

import * as z from "zod";
import { command, target } from "./command-schema";

export const REPEAT_MODES = ["off", "one", "all"] as const;
export type RepeatMode = (typeof REPEAT_MODES)[number];

/** A room, a group or a `NowPlayingState` id. Without one: the only group that could be meant. */
const where = { target: target.optional() };
const milliseconds = z.int({ error: "A time must be a whole number of milliseconds" });

export const transportCommands = [
  command("transport/play", where),
  command("transport/pause", where),
  command("transport/toggle", where),
  command("transport/stop", where),
  command("transport/next", where),
  command("transport/previous", where),
  command("transport/seek", {
    ...where,
    positionMs: milliseconds.min(0, { error: "A position cannot be negative" }),
  }),
  command("transport/seek-by", { ...where, offsetMs: milliseconds }),
  command("transport/shuffle", { ...where, enabled: z.boolean() }),
  command("transport/repeat", { ...where, mode: z.enum(REPEAT_MODES) }),
  command("transport/artwork/read", { artworkId: z.string() }),
] as const;

export interface TransportAnswers {
  /** A data URL of a JPEG or PNG. Null once no group shows that picture. */
  "transport/artwork/read": string | null;
}

/** Each stands for the command `transport/<control>`. */
export type TransportControl =
  | "play"
  | "pause"
  | "toggle"
  | "stop"
  | "next"
  | "previous"
  | "seek"
  | "seek-by"
  | "shuffle"
  | "repeat";

/** The texts are a server's: show them as text, never as markup. */
export interface Track {
  title: string | null;
  artist: string | null;
  albumArtist: string | null;
  album: string | null;
  year: number | null;
  trackNumber: number | null;
}

/** An anchor, so that the state does not tick. `positionAt` gives the position at any time. */
export interface Progress {
  positionMs: number;
  /** When the track was at `positionMs`, as `Date.now()` counts. */
  atEpochMs: number;
  /** 1 is normal, and 0 is paused. */
  speed: number;
  /** Null if unknown, as for radio. */
  durationMs: number | null;
}

export interface NowPlayingState {
  /** The same for as long as the server's group exists. */
  id: string;
  /** The room's name if it is our only one in the group, and otherwise the group's. */
  name: string;
  serverName: string;
  /** The ids of our rooms in the group. */
  rooms: string[];
  /** The id of the live group that these rooms form. Null for a lone room. */
  group: string | null;
  playing: boolean;
  /** It has played, and `transport/play` would resume it. The server may have cleared its track. */
  paused: boolean;
  track: Track | null;
  /** For `transport/artwork/read`. The same picture always has the same id. */
  artworkId: string | null;
  /** Null once the track or the stream has ended. */
  progress: Progress | null;
  /** What the server offers just now. */
  controls: TransportControl[];
  shuffle: boolean;
  repeat: RepeatMode;
  /** The last position that `transport/seek` takes. */
  seekMaxMs: number | null;
}

export function positionAt(progress: Progress, epochMs: number): number {
  const positionMs = progress.positionMs + (epochMs - progress.atEpochMs) * progress.speed;
  return Math.max(0, Math.min(positionMs, progress.durationMs ?? Infinity));
}
