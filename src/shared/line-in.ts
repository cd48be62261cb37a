// Inputs that play in the house, and sound that is offered to a server.

import * as z from "zod";
import { command, target } from "./command-schema";
import { nameField, wholeNumber } from "./fields";
import type { Hearing } from "./hearing";

/** "on": it always plays. "auto": it plays while it has a signal. */
export const LINE_IN_MODES = ["on", "auto"] as const;
export type LineInMode = (typeof LINE_IN_MODES)[number];

/** Above the hum of a turntable, and below quiet music. */
export const USUAL_THRESHOLD_DB = -50;
export const thresholdField = wholeNumber("The threshold, in dB,", -80, -10);

/** An input's id or name. */
const input = z.string();
const COUNT = { error: "Name two channels, left then right, or one for mono" };
/** Numbers from 1, or positions. */
const channels = z
  .array(z.union([z.string(), z.int()]))
  .min(1, COUNT)
  .max(2, COUNT);
/** Answers the question about a microphone. */
const confirmed = z.boolean().optional();

export const lineInCommands = [
  // `target` is a room, a speaker or a saved group.
  command("line-in/play", {
    input,
    target,
    mode: z.enum(LINE_IN_MODES, { error: "The mode is on or auto" }),
    thresholdDb: thresholdField.optional(),
    channels: channels.optional(),
    confirmed,
  }),
  command("line-in/stop", { input }),
  // Which of its channels are played or offered. With none, it only asks.
  command("line-in/channels", { input, channels: channels.optional() }),
  // `source` is an input, a saved group, or an offer's id or name.
  command("offer/set", {
    source: z.string(),
    enabled: z.boolean(),
    name: nameField.optional(),
    confirmed,
  }),
] as const;

export interface LineInAnswers {
  /** Their numbers, from 1. */
  "line-in/channels": number[];
  /** These two ask if the input is a microphone. Nothing has changed then, until `confirmed`. */
  "line-in/play": { question: string | null };
  "offer/set": { question: string | null };
}

export interface InputChannelsState {
  /** The input's id, as in `mixer.inputs`. */
  input: string;
  /** From 1: left then right, or one for mono. */
  channels: number[];
}

/** "3 and 4", "1 (mono)". */
export function describeChannels([left, right]: number[]): string {
  return right === undefined ? `${left} (mono)` : `${left} and ${right}`;
}

export interface LineInState {
  /** The input's id, as in `mixer.inputs`. */
  input: string;
  name: string;
  present: boolean;
  /** A room, a speaker or a group. */
  target: { id: string; name: string };
  mode: LineInMode;
  thresholdDb: number;
  /** It has a signal, and that is heard. */
  playing: boolean;
  hearing: Hearing;
  latencyMs: number | null;
  /** Why it is not heard, whatever its signal. */
  problem: string | null;
}

export interface OfferState {
  id: string;
  /** As servers show it. */
  name: string;
  kind: "input" | "group";
  /** The input's or the group's id. */
  of: string;
  /** "paused": `problem` says why. "sending": a server has asked, and gets the sound. */
  activity: "paused" | "waiting" | "connecting" | "unapproved" | "ready" | "sending";
  server: { name: string; paired: boolean } | null;
  /** A microphone goes only to a server that is paired with it. */
  needsPairing: boolean;
  problem: string | null;
}

export function describeLineIn({ target, mode, playing, problem }: LineInState): string {
  if (problem !== null) return problem;
  if (playing) return `Playing in ${target.name}`;
  return mode === "auto"
    ? `Plays in ${target.name} when it has a signal`
    : `Open to ${target.name}, and silent`;
}

export function describeOffer({ activity, server, needsPairing, problem }: OfferState): string {
  const name = server?.name ?? "the server";
  switch (activity) {
    case "paused":
      return problem ?? "Paused";
    case "waiting":
      return "Offered, and waiting for a server";
    case "connecting":
      return `Connecting to ${name}`;
    case "unapproved":
      return needsPairing ? `Waiting to be paired with ${name}` : `Waiting for approval on ${name}`;
    case "ready":
      return `Offered to ${name}, which is not listening`;
    case "sending":
      return `Sending to ${name}`;
  }
}
