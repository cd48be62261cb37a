// The one place that decides what is heard, and why the rest is not. It looks only at its arguments.

import { listOf } from "../../../shared/describe";
import type { Hearing, Obstacle, ObstacleCause, SentSource } from "../../../shared/hearing";
import { waitsToBeTaken, type SpeakerState } from "../../../shared/speakers";
import type { RoomApp, RoomState } from "../../../shared/state";

export type Source = Omit<SentSource, "heard">;

/** A room or a speaker, as a group or an input sees it. */
export interface Listener {
  name: string;
  hearing: Hearing;
}

/** What the audio thread and the sound server show of a room. Each text names its subject. */
export interface RoomEvidence {
  /** What Roomtone itself plays there, the main one first. */
  sources: Source[];
  /** A server's stream is open, and no audio comes in it. */
  isStarved: boolean;
  /** The ids of the inputs that are muted, or at 0. */
  mutedInputs: string[];
  /** The output takes no sound, or the room's playback fails. */
  isFailing: boolean;
  /** The sound server silences its channels for every program. */
  isDropped: boolean;
  /** What silences Roomtone's sound in the sound server. */
  mixer: string | null;
  amplifier: string | null;
}

export const NO_EVIDENCE: RoomEvidence = {
  sources: [],
  isStarved: false,
  mutedInputs: [],
  isFailing: false,
  isDropped: false,
  mixer: null,
  amplifier: null,
};

export const ANNOUNCEMENT: Source = { kind: "announcement", id: null, name: "an announcement" };
export const TEST_SOUND: Source = { kind: "test", id: null, name: "a test sound" };

export const OFFERED: Obstacle = { cause: "offered", text: "a server gets its sound instead" };

/** The causes that several members can be named under at once. */
const STATES = {
  unplugged: "unplugged",
  off: "switched off",
  muted: "muted",
  zero: "turned down to 0",
} satisfies Partial<Record<ObstacleCause, string>>;
const MOST_NAMED = 3;

function isState(cause: ObstacleCause): cause is keyof typeof STATES {
  return cause in STATES;
}

function inState(cause: keyof typeof STATES, names: string[]): Obstacle {
  const subject = names.length > MOST_NAMED ? `all ${names.length} of its members` : listOf(names);
  return { cause, text: `${subject} ${names.length === 1 ? "is" : "are"} ${STATES[cause]}` };
}

function obstacleOf(cause: ObstacleCause, text: string | null | false): Obstacle | null {
  return text ? { cause, text } : null;
}

/** Each source comes with what keeps it from being heard. `idle` is for when there is none. */
function hearingOf(judged: [Source, Obstacle | null][], idle: Obstacle | null): Hearing {
  const sources = judged.map(([source, obstacle]) => ({ ...source, heard: obstacle === null }));
  const heard = sources.some((source) => source.heard);
  const obstacles = judged.map(([, obstacle]) => obstacle);
  // Whoever switches an amplifier must learn that one source lacks nothing else.
  const main = obstacles.find((obstacle) => obstacle?.cause === "amplifier") ?? obstacles[0];
  return { heard, sources, obstacle: heard ? null : (main ?? idle) };
}

type Controls = Pick<RoomState, "name" | "muted" | "volume">;

/** An announcement can have a volume of its own. */
function controlsObstacle({ name, muted, volume }: Controls, source?: Source): Obstacle | null {
  if (muted) return inState("muted", [name]);
  return volume === 0 && source?.kind !== "announcement" ? inState("zero", [name]) : null;
}

type Room = Controls & Pick<RoomState, "activity" | "apps">;

function absenceOf({ name, activity }: Room): Obstacle | null {
  if (activity === "off" || activity === "split") return inState("off", [name]);
  if (activity === "unplugged") return inState("unplugged", [name]);
  return obstacleOf("unplugged", activity === "no-sound-server" && "there is no sound server");
}

function supplyObstacle({ kind, id, name }: Source, evidence: RoomEvidence): Obstacle | null {
  if (kind === "server")
    return obstacleOf("waiting", evidence.isStarved && `no sound arrives from ${name}`);
  return obstacleOf(
    "input",
    id !== null && evidence.mutedInputs.includes(id) && `${name} is muted, or at 0`,
  );
}

export function roomHearingOf(room: Room, evidence: RoomEvidence): Hearing {
  const absence = absenceOf(room);
  const dropped = obstacleOf(
    "channels",
    evidence.isDropped && `PipeWire plays nothing on ${room.name}'s channels`,
  );
  // Last, so that it shows only where switching the amplifier on is all that it takes.
  const amplifier = obstacleOf("amplifier", evidence.amplifier);
  const ofOwn = (source?: Source): Obstacle | null =>
    absence ??
    dropped ??
    controlsObstacle(room, source) ??
    obstacleOf("failing", evidence.isFailing && `${room.name}'s output is not taking sound`) ??
    obstacleOf("mixer", evidence.mixer) ??
    (source && supplyObstacle(source, evidence)) ??
    amplifier;
  const ofApp = ({ name, obeys, silenced, throughRoomtone }: RoomApp): Obstacle | null =>
    dropped ??
    (throughRoomtone ? ofOwn() : obeys ? controlsObstacle(room) : null) ??
    obstacleOf("mixer", silenced && `${name} or its output is muted, or at 0`) ??
    amplifier;
  return hearingOf(
    [
      ...evidence.sources.map((source): [Source, Obstacle | null] => [source, ofOwn(source)]),
      ...room.apps.map((app): [Source, Obstacle | null] => [
        { kind: "app", id: null, name: app.name },
        ofApp(app),
      ]),
    ],
    ofOwn(),
  );
}

type Speaker = Controls & Pick<SpeakerState, "activity">;

/** Why a speaker would get no sound, as far as is known. */
export function refusalOf({ name, activity }: Pick<Speaker, "name" | "activity">): string | null {
  if (waitsToBeTaken({ activity })) return `${name} is not this computer's until you take it`;
  if (activity === "unapproved") return `${name} does not let this computer play`;
  if (activity === "unavailable") return `${name} cannot play`;
  return activity === "absent" ? `${name} is out of reach` : null;
}

export function speakerHearingOf(speaker: Speaker, sources: Source[]): Hearing {
  const judge = (source?: Source): Obstacle | null =>
    obstacleOf("speaker", refusalOf(speaker)) ?? controlsObstacle(speaker, source);
  return hearingOf(
    sources.map((source) => [source, judge(source)]),
    judge(),
  );
}

/** One sentence for members of which none is heard. */
function together(members: Listener[], obstacles: Obstacle[]): Obstacle {
  const [first] = obstacles;
  if (!first) return { cause: "nowhere", text: "it has no rooms" };
  const texts = [...new Set(obstacles.map(({ text }) => text))];
  if (texts.length === 1) return first;
  const causes = new Set(obstacles.map(({ cause }) => cause));
  if (causes.size === 1 && isState(first.cause))
    return inState(
      first.cause,
      members.map(({ name }) => name),
    );
  const rest = texts.length - MOST_NAMED;
  const text = [...texts.slice(0, MOST_NAMED), ...(rest > 0 ? [`${rest} more are silent`] : [])];
  // Unmuting is the way back, whatever ails the others.
  const cause = causes.has("muted") ? "muted" : causes.size === 1 ? first.cause : "several";
  return { cause, text: listOf(text) };
}

/** Null if one of the members plays the source, or with none given, could play. */
function membersObstacle(members: Listener[], source?: Source): Obstacle | null {
  const obstacles: Obstacle[] = [];
  for (const { name, hearing } of members) {
    const plays = source
      ? hearing.sources.some(
          ({ kind, id, heard }) => heard && kind === source.kind && id === source.id,
        )
      : hearing.obstacle === null;
    if (plays) return null;
    obstacles.push(hearing.obstacle ?? { cause: "waiting", text: `${name} is not playing it` });
  }
  return together(members, obstacles);
}

/** For a group, or for an input and the members that it plays to. `own` silences all of it. */
export function sharedHearingOf(
  sources: Source[],
  members: Listener[],
  own: (source?: Source) => Obstacle | null,
): Hearing {
  const judge = (source?: Source): Obstacle | null =>
    own(source) ?? membersObstacle(members, source);
  return hearingOf(
    sources.map((source) => [source, judge(source)]),
    judge(),
  );
}
