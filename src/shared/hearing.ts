// Whether sound comes out of a room, a speaker, a group or an input, and if not, why not.

export interface SentSource {
  /** "group": this computer's sound, through a group or a room's own sink. "test": clicks or a probe. */
  kind: "server" | "group" | "input" | "app" | "announcement" | "test";
  /** Of the group, the room or the input. Null for the other kinds. */
  id: string | null;
  name: string;
  heard: boolean;
}

export type ObstacleCause =
  | "unplugged"
  | "off"
  /** A group has no members, or an input's room has been removed. */
  | "nowhere"
  /** These two are Roomtone's own controls. */
  | "muted"
  | "zero"
  /** An output, a stream or an app is muted or at 0 in the sound server. */
  | "mixer"
  /** The output takes no sound, or playback fails. */
  | "failing"
  /** The sound server silences the room's channels, whatever is sent to them. */
  | "channels"
  | "amplifier"
  /** A speaker is out of reach, another server's, or refuses. */
  | "speaker"
  /** The input itself is unplugged, muted or paused. */
  | "input"
  /** A server gets the sound instead. */
  | "offered"
  /** The sound has not arrived. */
  | "waiting"
  /** The members of a group have different ones. */
  | "several";

export interface Obstacle {
  cause: ObstacleCause;
  /** It names its subject, and has no full stop: "Kitchen is muted". */
  text: string;
}

export interface Hearing {
  /** Some source is. */
  heard: boolean;
  /** What is sent there now, the main one first. */
  sources: SentSource[];
  /** Why nothing is heard, or would be if something were sent. Null while something is heard. */
  obstacle: Obstacle | null;
}

/** Sound is sent there, and none comes out. */
export function isSilent({ heard, sources }: Hearing): boolean {
  return !heard && sources.length > 0;
}

export function hears({ sources }: Hearing, kind: SentSource["kind"]): boolean {
  return sources.some((source) => source.heard && source.kind === kind);
}

export function describeObstacle({ text }: Obstacle): string {
  return `Silent: ${text}`;
}

/** Null unless sound is sent there in vain. */
export function describeSilence(hearing: Hearing): string | null {
  return isSilent(hearing) && hearing.obstacle ? describeObstacle(hearing.obstacle) : null;
}
