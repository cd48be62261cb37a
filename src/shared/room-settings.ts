// A room's settings beyond its name, volume and delay, and the details of how it plays.

import * as z from "zod";
import { command, room } from "./command-schema";
import { volumeField, wholeNumber } from "./fields";
import { louder, type LouderAnswer } from "./louder";

export const VOLUME_CONTROLS = ["app", "device", "fixed"] as const;

/**
 * "app": Roomtone's own gain. "device": the output's volume and mute, followed in both
 * directions. "fixed": full scale, for an amplifier with its own knob.
 */
export type VolumeControl = (typeof VOLUME_CONTROLS)[number];

export const keepAwakeField = wholeNumber("The time to keep awake, in seconds,", 0, 86_400);

export interface RoomSettings {
  volumeControl: VolumeControl;
  /** Why "device" cannot be had, so that "app" is in use instead. */
  volumeControlNotice: string | null;
  /** It has "app" from an earlier release, and `all-rooms/device-control` would change that. */
  isOffered: boolean;
  /** Nothing makes the room louder than this: not a server, a group or a fixed volume. */
  maxVolume: number;
  /** The output's own volume is lowered to this whenever the output appears. */
  deviceCeiling: number | null;
  /** How long silence is streamed after the music. With 0, the output is released in seconds. */
  keepAwakeSeconds: number;
  /** The click track is playing. */
  clicking: boolean;
}

export interface RoomDetails {
  /** Null with no server. The offset is the server's clock less ours. */
  clock: { offsetUs: number; driftPpm: number } | null;
  /** Null while nothing plays. */
  playback: {
    /** Positive: late. By Roomtone's own estimate. */
    syncErrorUs: number;
    correction: "none" | "resample";
    speedChangePpm: number;
    /** How much of a server's stream is in hand. */
    bufferMs: number;
    outputLatencyMs: number;
    /** These two count from when the output appeared. */
    underruns: number;
    resyncs: number;
  } | null;
}

export const roomSettingsCommands = [
  command("room/volume-control", {
    room,
    control: z.enum(VOLUME_CONTROLS, { error: "The volume control is app, device or fixed" }),
    confirmed: z.boolean().optional(),
  }),
  command("room/max-volume", { room, volume: volumeField }),
  command("room/device-ceiling", { room, volume: volumeField.nullable() }),
  command("room/keep-awake", { room, seconds: keepAwakeField }),
  // Takes over the output of the room `to`. That room gets the old output, and is switched off.
  command("room/move", { room, to: room, louder }),
  // Makes the room this computer's default output, or goes back.
  command("room/play-here", { room, enabled: z.boolean(), louder }),
  // Says which of the rooms in `mightBe` an output is. With null, it is a new one.
  command("room/identify", { room, is: room.nullable() }),
  // Plays a click track in these rooms and no others, for five minutes at most. None stops it.
  command("room/clicks", { rooms: z.array(room) }),
  command("room/details/read", { room }),
  // Silences every room and every other output. Undoing it unmutes only what it has muted.
  command("all-rooms/mute", { muted: z.boolean() }),
  // Answers the offer to give rooms from an earlier release their output's own volume.
  command("all-rooms/device-control", { accepted: z.boolean() }),
] as const;

export interface RoomSettingsAnswers {
  /** A question if the room would get louder. Nothing has changed then, until `confirmed`. */
  "room/volume-control": { question: string | null };
  "room/details/read": RoomDetails;
  "room/move": LouderAnswer;
  "room/play-here": LouderAnswer;
}
