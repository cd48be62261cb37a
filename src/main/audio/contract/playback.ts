// What the core tells playback, and what it hears back. All of it crosses between threads.

import type { PortAudioSetup } from "../../../native/portaudio/hosts";
import type { CorrectionPolicy } from "../../../shared/correction";
import type { Eq } from "../../../shared/eq";
import type { RoomProblem } from "../../../shared/state";
import type { Probe } from "./probe";
import type { Route } from "./route";

export interface RoomPlaybackConfig {
  id: string;
  /** Null while the room is absent. */
  route: Route | null;
  /** Linear, for a server's music, for inputs and for clicks. */
  gain: number;
  /** The same for this computer's sound. */
  groupGain: number;
  announcement: { id: number; gain: number } | null;
  /** With its trim, so not a whole number. */
  delayMs: number;
  /** Null while it is flat. */
  eq: Eq | null;
  probe: Probe | null;
  /** Its amplifier is not ready before this local time, which may be Infinity. Then it fades in. */
  silentUntilUs: number;
  keepAwakeMs: number;
  /** The click track takes the place of whatever plays. */
  clicking: boolean;
}

/** The peaks from which a recording is played, and from which it counts as something to hear. */
export interface Thresholds {
  signalPeak: number;
  audiblePeak: number;
}

/** Anything above the dither of 16-bit audio is played: -80 dBFS. It takes -60 to lower a server's music. */
export const APP_THRESHOLDS: Thresholds = { signalPeak: 1e-4, audiblePeak: 1e-3 };

/** All channels of a recording, and the indexes of the two that are played. For mono, both are the same. */
export interface RecordedChannels {
  all: string[];
  left: number;
  right: number;
}

export const STEREO: RecordedChannels = { all: ["front-left", "front-right"], left: 0, right: 1 };

/** Something that is recorded and played at once: a group's sink, or an input. */
export interface LiveConfig {
  /** The id of the group or the room, or the name of the input's source. */
  id: string;
  kind: "group" | "input";
  /** This and `track` are for the displays of speakers. */
  name: string;
  track: { title: string; artist: string | null } | null;
  /** Of the sink or the source. */
  index: number;
  /** The source, or the sink's monitor. */
  device: string;
  sampleRate: number;
  /** See `Endpoint`. */
  cutsFrames?: boolean;
  channels: RecordedChannels;
  /** The monitor carries the sink's volume, so each app stream is recorded by itself. */
  perApp: boolean;
  thresholds: Thresholds;
  /** The user has just sent sound here, so it takes speakers without first having lasted. */
  isChosen: boolean;
  roomIds: string[];
  speakerIds: string[];
}

/** What a server gets that has asked for a source of ours. */
export interface OfferConfig {
  id: string;
  liveId: string;
  gain: number;
}

export interface PlaybackConfig {
  /** `session` counts the connections to a sound server. */
  soundServer: { address: string | null; session: number } | null;
  /** Never together with a sound server. */
  portAudio: PortAudioSetup | null;
  policy: CorrectionPolicy;
  rooms: RoomPlaybackConfig[];
  live: LiveConfig[];
  offers: OfferConfig[];
}

export type PlayingSource = { kind: "server" } | { kind: LiveConfig["kind"]; id: string };

interface RoomPlaybackStatus {
  /** They begin with the one that is mainly heard. */
  sources: PlayingSource[];
  /** A server's stream is open, and no audio comes in it. */
  isStarved: boolean;
  /** The output takes no sound, or never for long. */
  isOutputFailing: boolean;
  problem: RoomProblem | null;
  outputLatencyMs: number;
}

export interface PlaybackStatus {
  rooms: Record<string, RoomPlaybackStatus>;
  live: Record<string, { playing: boolean; latencyMs: number }>;
}

/** Whether a source of this kind, or of any, plays in the room. */
export function playsIn(
  status: PlaybackStatus,
  roomId: string,
  kind?: PlayingSource["kind"],
): boolean {
  const sources = status.rooms[roomId]?.sources ?? [];
  return sources.some((source) => kind === undefined || source.kind === kind);
}
