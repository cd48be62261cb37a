// Sendspin players on the network, which the built-in server plays to.

import * as z from "zod";
import { command, target } from "./command-schema";
import type { Eq } from "./eq";
import { nameField, wholeNumber } from "./fields";
import type { StreamFormat } from "./formats";
import { describeSilence, type Hearing } from "./hearing";
import type { QuietHoursState } from "./timers";

export const SERVER_PORT = 8927;

/** A speaker's id or name. */
const speaker = z.string();

export const listeningPortField = wholeNumber("A port", 0, 65535);

export const speakerCommands = [
  // `speaker` is one that was found, or an address as people type it.
  command("speaker/add", { speaker, name: nameField.optional() }),
  command("speaker/rename", { speaker, name: nameField }),
  command("speaker/forget", { speaker }),
  // Asks a speaker, or those of a group, whether it would play. That takes none from a server.
  command("speaker/check", { target }),
  // The same targets play this computer's next sound, even if another server holds them.
  command("speaker/take", { target }),
  // With no token, it answers once the speaker waits for `speaker/pair-code`.
  command("speaker/pair", { speaker, token: z.string().optional() }),
  command("speaker/pair-code", { speaker, code: z.string() }),
  command("speaker/pair-cancel", { speaker }),
  // The port on which speakers may dial this computer. Null: none.
  command("speaker/listen", { port: listeningPortField.nullable() }),
] as const;

export interface SpeakerAnswers {
  /** Each of the `notes` is a sentence on a speaker that would not play now. */
  "speaker/add": { id: string; notes: string[] };
  "speaker/check": { notes: string[] };
  "speaker/pair": CodeWanted | null;
}

export type SpeakerActivity =
  /** On the network, and not added. It gets no sound. */
  | "found"
  | "idle"
  | "connecting"
  | "playing"
  /** It does not answer, or has not dialled. */
  | "absent"
  /** Another server has it. These three wait for `speaker/take`. */
  | "held"
  | "taken-back"
  /** Its own controls have stopped it. */
  | "left"
  /** It lets this computer play only once it is paired, or has been told to. */
  | "unapproved"
  /** It answers, and cannot be played to. `problem` says why. */
  | "unavailable";

export type PairingMethod = "token" | "code";

export interface CodeWanted {
  digits: number;
  /** The speaker's own words on what to do first. */
  message: string | null;
}

export interface SpeakerState {
  id: string;
  name: string;
  /** False for one that has only been found. Its name is then its own claim. */
  added: boolean;
  /** Where it is dialled. Null for one that dials this computer. */
  url: string | null;
  model: string | null;
  activity: SpeakerActivity;
  connected: boolean;
  /** Null until it has been spoken to. */
  encrypted: boolean | null;
  paired: boolean;
  pairsBy: PairingMethod[];
  codeWanted: CodeWanted | null;
  volume: number;
  muted: boolean;
  maxVolume: number;
  quietHours: QuietHoursState | null;
  delayMs: number;
  delayTrimUs: number;
  eq: Eq;
  /** How far ahead it asks for its audio. */
  bufferMs: number;
  /** The name of the group or the input that it plays. */
  source: string | null;
  announcing: boolean;
  hearing: Hearing;
  streamFormat: StreamFormat | null;
  /** A sentence on what keeps it from playing, beyond what `activity` says. */
  problem: string | null;
}

export interface RefusedCaller {
  address: string;
  /** It completes "The speaker ...". */
  reason: string;
}

export function describeRefusal({ address, reason }: RefusedCaller): string {
  return `The speaker at ${address} ${reason}, and was turned away`;
}

export interface SpeakerPortState {
  /** On which speakers may dial this computer. Null while that is switched off. */
  port: number | null;
  /** What to type into such a speaker. */
  urls: string[];
  /** Those that have dialled lately and were turned away, unless they have been added. */
  refused: RefusedCaller[];
  problem: string | null;
}

export function waitsToBeTaken({ activity }: Pick<SpeakerState, "activity">): boolean {
  return activity === "held" || activity === "taken-back" || activity === "left";
}

/** As far as is known, it would play. */
export function isWithinReach({ activity }: SpeakerState): boolean {
  return activity === "idle" || activity === "connecting" || activity === "playing";
}

const ACTIVITIES: Record<SpeakerActivity, string> = {
  found: "Found, and not added",
  idle: "Idle",
  connecting: "Connecting",
  playing: "Connected",
  absent: "Out of reach",
  held: "Held by another server",
  "taken-back": "Taken back by another server",
  left: "Stopped at the speaker",
  unapproved: "Does not let this computer play",
  unavailable: "Cannot play",
};

export function describeSpeaker({ activity, hearing }: SpeakerState): string {
  const heard = hearing.sources.find((source) => source.heard);
  return heard ? `Playing ${heard.name}` : (describeSilence(hearing) ?? ACTIVITIES[activity]);
}
