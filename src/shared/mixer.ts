// The desktop mixer: other programs' streams, the sound server's devices, meters and the layout.

import * as z from "zod";
import { command, target } from "./command-schema";
import { louder, type LouderAnswer } from "./louder";

/** Apps and devices can be amplified, unlike rooms. Other mixers may have set them higher still. */
export const MAX_MIXER_VOLUME = 150;
/** How often to send `mixer/meters/read` while meters are on screen. */
export const METER_POLL_MS = 50;
const MAX_METERS = 512;

function within(what: string, min: number, max: number): z.ZodInt {
  const error = `${what} must be a whole number from ${min} to ${max}`;
  return z.int({ error }).min(min, { error }).max(max, { error });
}

const volume = within("Volume", 0, MAX_MIXER_VOLUME);
/** A stream's id, or an app's key or name for all of its streams. */
const app = z.string();
/** A room, a saved group, or an output's id. */
const place = z.string();
/** `device` is its id or its name. */
const device = { kind: z.enum(["output", "input"]), device: z.string() };
const ids = z
  .array(z.string())
  .max(MAX_METERS, { error: `At most ${MAX_METERS} meters of a kind can be read at once` })
  .optional();

export const mixerCommands = [
  command("mixer/app/volume", { app, volume }),
  command("mixer/app/mute", { app, muted: z.boolean() }),
  command("mixer/app/move", { app, place, louder }),
  // "Always play here". It also moves what the app is playing now.
  command("mixer/app/remember", { app, place, louder }),
  // The app need not be running.
  command("mixer/app/forget", { app }),

  // Sets the loudest channel, and the others in proportion.
  command("mixer/device/volume", { ...device, volume }),
  command("mixer/device/channel", { ...device, position: z.string(), volume }),
  command("mixer/device/balance", { ...device, balance: within("Balance", -100, 100) }),
  command("mixer/device/mute", { ...device, muted: z.boolean() }),
  command("mixer/device/default", { ...device, louder }),
  command("mixer/device/port", { ...device, port: z.string() }),
  command("mixer/card/profile", { card: z.string(), profile: z.string() }),

  command("mixer/layout/pin", { target, pinned: z.boolean() }),
  command("mixer/layout/hide", { target, hidden: z.boolean() }),
  command("mixer/layout/fold", { fold: z.string().max(100), open: z.boolean() }),
  // Null: to the end.
  command("mixer/layout/move", { target, before: target.nullable() }),

  // Name only what is on screen, by id: naming an input opens that microphone.
  command("mixer/meters/read", { rooms: ids, groups: ids, apps: ids, outputs: ids, inputs: ids }),
  command("mixer/icon/read", { icon: z.string().max(2048, { error: "That is no icon's name" }) }),
] as const;

export type MeterKind = "rooms" | "groups" | "apps" | "outputs" | "inputs";

/**
 * For each id that was asked for, the latest peak as a linear amplitude from 0 to 1. What is
 * silent, absent or unknown reads 0. A group reads as its loudest room.
 */
export type MeterLevels = Record<MeterKind, Record<string, number>>;

export interface MixerAnswers {
  "mixer/app/move": LouderAnswer;
  "mixer/app/remember": LouderAnswer;
  "mixer/device/default": LouderAnswer;
  "mixer/meters/read": MeterLevels;
  /** A `data:` URL of a PNG or SVG image. Null: none was found. */
  "mixer/icon/read": string | null;
}

/** Where an app plays. An "output" is a sink that is no room, such as a card that is split. */
export interface Place {
  kind: "room" | "group" | "output";
  /** The room's or group's id, or the sink's name. Commands take it as `place`. */
  id: string;
  name: string;
}

export interface AppStreamState {
  /** Lasts as long as the stream. */
  id: string;
  /** The same for all streams of an app, and from one run of it to the next. */
  key: string;
  name: string;
  /** What it is playing, if it says. */
  title: string | null;
  /** For `mixer/icon/read`. The same text always stands for the same image. */
  icon: string | null;
  /** Null: the stream has no volume, as with digital passthrough. */
  volume: number | null;
  muted: boolean;
  /** False while the app has paused it. */
  playing: boolean;
  /** Null while it is connected to nothing. */
  place: Place | null;
}

export interface RecordingAppState {
  id: string;
  name: string;
  icon: string | null;
  /** The id of the input that it records. Null: what an output plays. */
  input: string | null;
}

/** An app that always plays in one place. */
export interface RememberedAppState {
  key: string;
  name: string;
  icon: string | null;
  place: Place;
  /** Whether the place can be played to now. */
  available: boolean;
}

/** A port or a profile. */
export interface DeviceChoice {
  id: string;
  name: string;
  /** False when it is known to be unplugged. */
  available: boolean;
}

export interface ChannelState {
  /** As PulseAudio spells it: "front-left". */
  position: string;
  volume: number;
}

export type DeviceKind = "output" | "input";

export interface DeviceState {
  kind: DeviceKind;
  /** The sink's or source's name. */
  id: string;
  name: string;
  /** That of its loudest channel. */
  volume: number;
  channels: ChannelState[];
  /** From -100, left only, to 100. Null: it has no left and right. */
  balance: number | null;
  muted: boolean;
  isDefault: boolean;
  ports: DeviceChoice[];
  /** The id of the port in use. */
  port: string | null;
  /** The id of its card. */
  card: string | null;
}

export interface SoundCardState {
  id: string;
  name: string;
  profiles: DeviceChoice[];
  /** The id of the profile in use. */
  profile: string | null;
}

/** Ids of rooms and groups. */
export interface LayoutState {
  /** All of them, in the user's order. Pinning does not change it. */
  order: string[];
  /** These two follow `order`, and nothing is in both. */
  pinned: string[];
  hidden: string[];
  /** Whether each fold of the window is open, once the user has touched it. */
  folds: Record<string, boolean>;
}

/** Holds nothing that changes by itself, such as levels: each change is a line of `watch`. */
export interface MixerState {
  /** Where this computer plays: the default output. */
  playsHere: Place | null;
  recording: RecordingAppState[];
  apps: AppStreamState[];
  remembered: RememberedAppState[];
  /** Without the sinks of groups. */
  outputs: DeviceState[];
  /** Without monitors. */
  inputs: DeviceState[];
  cards: SoundCardState[];
  layout: LayoutState;
}
