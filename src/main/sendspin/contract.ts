// What the rest of Roomtone tells the Sendspin side, and what it hears back. All of it is plain
// data, because it crosses between the main thread and the audio worker.

import type { OutputFormat, StreamFormat } from "../../shared/formats";
import type { Progress, RepeatMode, Track } from "../../shared/now-playing";
import type { TrustMode } from "../../shared/servers";

/** An older server has no key, and is known by its address with this before it. */
export const CLEARTEXT_ID_PREFIX = "cleartext:";

export interface Pairing {
  serverId: string;
  psk: string;
}

/** A room's secrets, in base64url. */
export interface Credentials {
  privateKey: string;
  pairingPsk: string;
  /** The most recently used comes last. */
  pairings: Pairing[];
  lastPlaybackServerId: string | null;
}

/** What a client's pairing token holds, in base64url. */
export interface PairingToken {
  clientId: string;
  psk: string;
}

export type Reach = { mode: "listen"; port: number } | { mode: "dial"; url: string };

export interface AdvertisedRoom {
  id: string;
  name: string;
  /** In each round the room is another service to servers. */
  round?: number;
}

export interface BridgeConfig {
  roomId: string;
  name: string;
  /** The output, as the system describes it. */
  model: string;
  outputFormat: OutputFormat;
  volume: number;
  muted: boolean;
  delayMs: number;
  /** The room plays at full scale: servers are told that it has no volume. */
  fixedVolume: boolean;
  /** Makes it a source, and no player. `roomId` is then the offer's id. */
  source?: {
    /** Known without recording: the input is plugged in, or an app plays to the group. */
    hasSignal: boolean;
    /** For a microphone. */
    needsPairing: boolean;
  };
  /** Read when the bridge is made. From then on the bridge reports changes to them. */
  credentials: Credentials;
}

export interface BridgeStatus {
  /** "waiting": listening, with no server. "unapproved": admitted without the player role. */
  phase: "waiting" | "connecting" | "unapproved" | "ready";
  server: { id: string; name: string; paired: boolean; encrypted: boolean } | null;
  group: { id: string; name: string; playing: boolean } | null;
  /** Of what a room receives, or a source sends. */
  streamFormat: StreamFormat | null;
  /** Why the last attempt to reach a server failed, as a sentence. Null once one succeeds. */
  problem: string | null;
}

export type ServerRequest = { volume: number } | { muted: boolean } | { delayMs: number };

export interface ControllerState {
  /** As the protocol names them. */
  commands: string[];
  repeat: RepeatMode;
  shuffle: boolean;
  seekMaxMs: number | null;
}

export interface Metadata {
  track: Track | null;
  progress: Progress | null;
}

/** What a room has been told of its group's music. */
export interface Programme {
  controller: ControllerState | null;
  metadata: Metadata | null;
}

export interface Picture {
  /** A hash of the bytes. */
  id: string;
  mediaType: "image/jpeg" | "image/png";
  bytes: Uint8Array;
}

/** The controller object of `client/command`. */
export interface ControllerCommand {
  command: string;
  position_ms?: number;
  offset_ms?: number;
}

export interface SeenServer {
  id: string;
  name: string;
  address: string;
  /** It is the first server, or its address was typed, so it may play without a question. */
  welcome: boolean;
}

export interface CodePrompt {
  serverId: string;
  serverName: string;
  /** A secret. Null while attempts are held back. */
  code: string | null;
}

export type BridgeEvent =
  | { type: "server-seen"; roomId: string; server: SeenServer }
  /** One that dialled us was turned away, because older servers are switched off. */
  | { type: "older-server"; roomId: string; address: string }
  /** One was sent away, because another had the room. It will not dial again by itself. */
  | { type: "turned-away"; roomId: string; serverId: string }
  /** One dialled this computer at `origin`, and did not say which of several rooms it wants. */
  | { type: "call-without-room"; address: string; origin: string }
  | { type: "code"; roomId: string; prompt: CodePrompt | null }
  | { type: "code-rounds"; roomId: string; rounds: number }
  | { type: "programme"; roomId: string; programme: Programme }
  /** Only one room of each group on a server has a picture. */
  | { type: "picture"; roomId: string; picture: Picture | null }
  | { type: "bridge-status"; roomId: string; status: BridgeStatus }
  /** The bridge reports the new value to the server once it comes back in a `BridgeConfig`. */
  | { type: "server-request"; roomId: string; request: ServerRequest }
  | { type: "credentials"; roomId: string; credentials: Credentials };

/** Who may play. */
export interface TrustConfig {
  mode: TrustMode;
  /** No server has been allowed or paired yet. */
  takesFirst: boolean;
  olderServers: boolean;
  offerCode: boolean;
  /** Codes tried since the last right one. Read once: from then on the bridges report it. */
  codeRounds: number;
  servers: { id: string; decision: "allowed" | "blocked" | null; encryptedAddresses: string[] }[];
}

/** What the user asks of a bridge, as opposed to how it is set up. */
export type BridgeCommand =
  | { type: "control"; roomId: string; controller: ControllerCommand }
  | { type: "cancel-code"; roomId: string }
  | { type: "unlock-codes" }
  /** Deletes the server's pairings, and ends its connections. */
  | { type: "forget-server"; serverId: string };
