import type { PlaybackConfig, PlaybackStatus } from "../playback/contract";
import type { BridgeConfig, BridgeEvent, Reach } from "../sendspin/contract";

/** All that the worker is to do. It is sent whole, so a new worker needs nothing else. */
export interface AudioConfig {
  playback: PlaybackConfig;
  bridges: BridgeConfig[];
}

export type ToWorker =
  { type: "configure"; config: AudioConfig } | { type: "reach"; reach: Reach } | { type: "close" };

export type AudioEvent =
  | BridgeEvent
  | { type: "playback-status"; status: PlaybackStatus }
  | { type: "log"; message: string };

export type FromWorker =
  AudioEvent | { type: "reached"; port: number | null } | { type: "not-reached"; reason: string };
