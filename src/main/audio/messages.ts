import type { Reply } from "../../shared/commands";
import type { RoomDetails } from "../../shared/room-settings";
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

/** What the main thread can ask. */
export interface Questions {
  /** Gives the port that rooms listen on. */
  reach(reach: Reach): Promise<number | null>;
  details(roomId: string): Promise<RoomDetails>;
}

export type ToWorker =
  | { type: "configure"; config: AudioConfig }
  | { type: "bridge-command"; command: BridgeCommand }
  | { type: "question"; id: number; question: keyof Questions; argument: unknown }
  | { type: "close" };

export type AudioEvent =
  | BridgeEvent
  | { type: "playback-status"; status: PlaybackStatus }
  | { type: "log"; message: string };

export type FromWorker = AudioEvent | { type: "answer"; id: number; reply: Reply };
