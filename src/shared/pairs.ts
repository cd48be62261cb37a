// Splitting a card into pairs. Scripts send these commands and read these fields: add to them, but
// never rename, remove or retype one.

import * as z from "zod";
import { command, room } from "./command-schema";
import { nameField } from "./fields";
import type { FileEdit } from "./sound-settings";
import { capitalized } from "./words";

/** A card's id, name or sink name. */
const card = z.string();

const CHANNEL_COUNT = "A pair has two channels, left then right, or one for mono";

/** Each is a position ("rear-left"), its short form ("RL"), or its number on the card, from 1. */
const channels = z
  .array(z.string())
  .min(1, { error: CHANNEL_COUNT })
  .max(2, { error: CHANNEL_COUNT });

/** With no name, a room that has existed before keeps its own, and a new one gets the proposed. */
const pairRequest = z.object({ channels, name: nameField.optional() });

const changes = [
  // Adds pairs: all of them, or none. Those that exist are renamed or swapped, and never doubled.
  // With no `pairs`, adds the proposed ones, and `keep` then covers all of ours on the card.
  // With no `keep`, new pairs are not kept and the others stay as they are.
  command("pair/apply", {
    card,
    pairs: z.array(pairRequest).min(1, { error: "Choose at least one pair" }).optional(),
    keep: z.boolean().optional(),
    // False: refuse to rename or swap a pair that exists.
    update: z.boolean().optional(),
  }),
  command("pair/remove", { room }),
  // Removes all of ours from the card.
  command("pair/unsplit", { card }),
  // Writes all of ours on the card into the sound server's config, or takes them out of it.
  command("pair/keep", { card, keep: z.boolean() }),
] as const;

const pairChange = z.discriminatedUnion("type", changes);

export const pairCommands = [
  ...changes,
  // Changes nothing. Refuses whatever the change itself would refuse before it began.
  command("pair/preview", { change: pairChange }),
  // The card keeps its id. The profile is chosen again whenever the card is plugged in.
  command("pair/profile", { card, profile: z.string() }),
  // Turns a split card up to 100%, and its rooms down by as much.
  command("pair/raise-card", { card }),
  // A quiet tone on each channel in turn. Answers when it has ended, or another has cut it short.
  command("pair/test", { card, channels }),
] as const;

export type PairChange = z.infer<typeof pairChange>;

export interface PlannedPair {
  action: "create" | "update" | "remove" | "none";
  name: string;
  sink: string;
  channels: string[];
  kept: boolean;
}

/** What a change would do, or has done. */
export interface PairPlan {
  /** The card's id. */
  card: string;
  pairs: PlannedPair[];
  /** Whole files, before and after. Empty when no config changes. */
  edits: FileEdit[];
  /** Sentences to read before applying. */
  warnings: string[];
}

export interface PairAnswers {
  "pair/preview": PairPlan;
  "pair/apply": PairPlan;
  "pair/remove": PairPlan;
  "pair/unsplit": PairPlan;
  "pair/keep": PairPlan;
}

export interface PairState {
  /** The id of its room. Null until it has had one. */
  room: string | null;
  name: string;
  sink: string;
  /** The card's channels that it plays on: left then right, or one for mono. */
  channels: string[];
  /** "other": made by hand or by another tool. Roomtone never changes or removes those. */
  owner: "roomtone" | "other";
  /** Roomtone has written it into the sound server's config. */
  kept: boolean;
  present: boolean;
  /** Why it is missing although its card is there. */
  problem: string | null;
}

export interface ProposedPair {
  channels: string[];
  /** No other room or group has it. */
  name: string;
  warning: string | null;
}

export interface ProfileState {
  name: string;
  description: string;
  /** How many channels its widest output has, as far as its name tells. */
  channelCount: number | null;
}

/** An output that is split, or could be. */
export interface CardState {
  /** Also the id of the room that the whole output is, unless that room has been moved. */
  id: string;
  name: string;
  /** The last one seen while it is absent. */
  sink: string;
  present: boolean;
  /** Positions, such as "front-left" or "aux3", in the card's own order. */
  channels: string[];
  pairs: PairState[];
  /** The usual pairs, on the channels that are still free. */
  proposed: ProposedPair[];
  /** It has pairs of Roomtone's, and all of them are kept. */
  kept: boolean;
  /** Null for an output that has no profiles. */
  profile: ProfileState | null;
  /** Profiles that give this output more channels, the widest first. */
  widerProfiles: ProfileState[];
  /** Sentences to show with it. */
  notes: string[];
}

const SHORT_LABELS: Record<string, string> = {
  mono: "MONO",
  "front-left": "FL",
  "front-right": "FR",
  "front-center": "FC",
  lfe: "LFE",
  "rear-left": "RL",
  "rear-right": "RR",
  "rear-center": "RC",
  "side-left": "SL",
  "side-right": "SR",
  "front-left-of-center": "FLC",
  "front-right-of-center": "FRC",
  "top-center": "TC",
  "top-front-left": "TFL",
  "top-front-right": "TFR",
  "top-front-center": "TFC",
  "top-rear-left": "TRL",
  "top-rear-right": "TRR",
  "top-rear-center": "TRC",
};

/** As PipeWire spells it: "FL", "LFE", "AUX3". */
export function shortChannelLabel(channel: string): string {
  return SHORT_LABELS[channel] ?? channel.toUpperCase();
}

/** "Front left", "Sub", "Aux 3". */
export function channelLabel(channel: string): string {
  if (channel === "lfe") return "Sub";
  const words = channel.replaceAll("-", " ").replace("center", "centre").replace(/\d+/, " $&");
  return capitalized(words);
}

/** "Rear", "Centre and sub", "Aux 2 and 3", "Side left (mono)". */
export function pairLabel(positions: readonly string[]): string {
  const [left = "", right] = positions.map(channelLabel);
  if (right === undefined) return `${left} (mono)`;
  if (left.endsWith(" left") && right === left.replace(/left$/, "right")) return left.slice(0, -5);
  if (left === "Front centre" && right === "Sub") return "Centre and sub";
  return `${left} and ${left.startsWith("Aux") ? right.replace("Aux ", "") : right.toLowerCase()}`;
}

export function pairWarning(positions: readonly string[]): string | null {
  return positions.includes("lfe")
    ? "Some cards filter the sub output, so that it plays only bass. Listen to it first"
    : null;
}
