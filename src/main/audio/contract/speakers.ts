// What the core tells the built-in server, and what it hears back. All of it crosses between threads.

import type { Eq } from "../../../shared/eq";
import type { StreamFormat } from "../../../shared/formats";
import type {
  CodeWanted,
  PairingMethod,
  RefusedCaller,
  SpeakerActivity,
} from "../../../shared/speakers";
import type { PairingToken } from "../../sendspin/contract";
import type { LiveConfig } from "./playback";
import type { Probe } from "./probe";

/** What is assumed of a speaker that has not said how far ahead it needs its audio. */
export const USUAL_BUFFER_MS = 250;

export interface SpeakerIdentity {
  /** Its public key, or without encryption whatever it calls itself. */
  clientId: string;
  encrypted: boolean;
}

export interface SpeakerFacts extends SpeakerIdentity {
  name: string;
  model: string | null;
  pairsBy: PairingMethod[];
}

export interface Loudness {
  volume: number;
  muted: boolean;
}

export interface SpeakerConfig extends Loudness {
  id: string;
  /** Null for one that dials us. */
  url: string | null;
  /** Null until it has been spoken to. From then on, no other is played to in its place. */
  identity: SpeakerIdentity | null;
  psk: string | null;
  /** The last `turn` of its own controls that `volume` and `muted` take into account. */
  turn: number;
  /** Its volume when no announcement has raised it. */
  ownVolume: number;
  /** Linear, for all but an announcement. It is below 1 while the volume is raised for one. */
  gain: number;
  announcement: { id: number; gain: number } | null;
  /** With its trim, so not a whole number. */
  delayMs: number;
  /** Null while it is flat. */
  eq: Eq | null;
  probe: Probe | null;
  /** What it last asked for. */
  bufferMs: number;
}

export interface ServerConfig {
  privateKey: string;
  name: string;
  /** Null: nothing listens. */
  port: number | null;
  speakers: SpeakerConfig[];
}

export interface SpeakerStatus {
  activity: Exclude<SpeakerActivity, "found">;
  connected: boolean;
  /** The groups and inputs that it plays. */
  sources: Pick<LiveConfig, "kind" | "id" | "name">[];
  announcing: boolean;
  probing: boolean;
  streamFormat: StreamFormat | null;
  codeWanted: CodeWanted | null;
  problem: string | null;
}

export interface Checked {
  /** As it calls itself, if it has said hello. */
  name: string | null;
  /** Its own, if it let us in. */
  loudness: Partial<Loudness>;
  /** The id of the speaker that it has turned out to be, or "own" for one of this computer's rooms. */
  sameAs: string | null;
}

export interface ListeningStatus {
  port: number | null;
  problem: string | null;
  /** Those that have dialled us, and are not added. */
  callers: SpeakerFacts[];
  refused: RefusedCaller[];
}

export type SpeakerEvent =
  | { type: "speaker-status"; speakerId: string; status: SpeakerStatus }
  | { type: "speaker-met"; speakerId: string; facts: SpeakerFacts }
  | { type: "speaker-buffer"; speakerId: string; bufferMs: number }
  | { type: "speaker-turned"; speakerId: string; turn: number; loudness: Partial<Loudness> }
  | { type: "speaker-paired"; speakerId: string; psk: string }
  | { type: "listening"; status: ListeningStatus };

export interface SpeakerQuestions {
  checkSpeaker(speakerId: string): Promise<Checked>;
  takeSpeaker(speakerId: string): Promise<void>;
  /** Answers with null once it is paired. */
  pairSpeaker(request: {
    speakerId: string;
    token: PairingToken | null;
  }): Promise<CodeWanted | null>;
  /** A null code ends the attempt. */
  enterCode(request: { speakerId: string; code: string | null }): Promise<void>;
  /** Tells one that is connected to drop its pairing. */
  unpairSpeaker(speakerId: string): Promise<void>;
  /** Answers once the port of the config has been tried. */
  listening(nothing: null): Promise<ListeningStatus>;
}
