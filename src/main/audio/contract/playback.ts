// What the core tells playback, and what it hears back. All of it crosses between threads.

import type { PortAudioSetup } from "../../../native/portaudio/hosts";
import type { CorrectionPolicy } from "../../../shared/correction";
import type { Route } from "./route";

export interface RoomPlaybackConfig {
  id: string;
  /** Null while the room is absent. */
  route: Route | null;
  /** Linear. */
  gain: number;
  /** In its place while a group plays. */
  groupGain: number;
  delayMs: number;
  keepAwakeMs: number;
  /** The click track takes the place of whatever plays. */
  clicking: boolean;
}

export interface GroupSinkConfig {
  groupId: string;
  sinkIndex: number;
  monitor: string;
  sampleRate: number;
  /** The monitor carries the sink's volume, so each app stream is recorded by itself. */
  perApp: boolean;
  roomIds: string[];
}

export interface PlaybackConfig {
  /** `session` counts the connections to a sound server. */
  soundServer: { address: string | null; session: number } | null;
  /** Never together with a sound server. */
  portAudio: PortAudioSetup | null;
  policy: CorrectionPolicy;
  rooms: RoomPlaybackConfig[];
  groups: GroupSinkConfig[];
}

export type Owner = { kind: "server" } | { kind: "group"; groupId: string };

export interface PlaybackStatus {
  rooms: Record<string, { owner: Owner | null; problem: string | null; outputLatencyMs: number }>;
  groups: Record<string, { playing: boolean; latencyMs: number }>;
}
