import type { PlaybackConfig, PlaybackStatus } from "../playback/contract";
import type {
  BridgeCommand,
  BridgeConfig,
  BridgeEvent,
  Reach,
  TrustConfig,
} from "../sendspin/contract";

/** All that the worker is to do. It is sent whole, so a new worker needs nothing else. */
export interface AudioConfig {
  playback: PlaybackConfig;
  trust: TrustConfig;
  bridges: BridgeConfig[];
}

export type ToWorker =
  | { type: "configure"; config: AudioConfig }
  | { type: "reach"; reach: Reach }
  | { type: "bridge-command"; command: BridgeCommand }
  | { type: "close" };

export type AudioEvent =
  | BridgeEvent
  | { type: "playback-status"; status: PlaybackStatus }
  | { type: "log"; message: string };

export type FromWorker =
  AudioEvent | { type: "reached"; port: number | null } | { type: "not-reached"; reason: string };
