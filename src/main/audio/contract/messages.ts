import type { Reply } from "../../../shared/commands";
import type { RoomDetails } from "../../../shared/room-settings";
import type {
  BridgeCommand,
  BridgeConfig,
  BridgeEvent,
  Reach,
  TrustConfig,
} from "../../sendspin/contract";
import type { AnnouncementRequest, AnnouncementTimes } from "./announcement";
import type { PlaybackConfig, PlaybackStatus } from "./playback";
import type { Device } from "./route";
import type { ServerConfig, SpeakerEvent, SpeakerQuestions } from "./speakers";

/** All that the worker is to do. It is sent whole, so a new worker needs nothing else. */
export interface AudioConfig {
  playback: PlaybackConfig;
  trust: TrustConfig;
  bridges: BridgeConfig[];
  /** Null until there is a speaker, or a port for one. */
  server: ServerConfig | null;
}

export interface WorkerData {
  /** Shared. The worker lists the descriptors of its sound-server connection; -1 is a free place. */
  descriptors: Int32Array;
}

/** What the main thread can ask. */
export interface Questions extends SpeakerQuestions {
  /** Gives the port that rooms listen on. */
  reach(reach: Reach): Promise<number | null>;
  details(roomId: string): Promise<RoomDetails>;
  /** Answers once the outputs are ready, and it has its place in time. */
  announce(request: AnnouncementRequest): Promise<AnnouncementTimes>;
  /** Through PortAudio, on these channels of a device in turn. Null cuts the tone short. */
  tone(request: { device: Device; targets: number[] } | null): Promise<void>;
}

export type ToWorker =
  | { type: "configure"; config: AudioConfig }
  | { type: "bridge-command"; command: BridgeCommand }
  | { type: "question"; id: number; question: keyof Questions; argument: unknown }
  | { type: "ping" }
  | { type: "close" };

export type AudioEvent =
  | BridgeEvent
  | SpeakerEvent
  | { type: "playback-status"; status: PlaybackStatus }
  /** Sent when it first plays, if it could not raise its own. `threadId` is the kernel's. */
  | { type: "wants-priority"; threadId: number }
  | { type: "log"; message: string }
  /** All that the worker had reported is no longer so. */
  | { type: "worker-lost" };

export type FromWorker =
  AudioEvent | { type: "pong" } | { type: "answer"; id: number; reply: Reply };
