// Everything that the window and the command line can ask of the core. The control socket carries
// these as they are, so scripts depend on them: add, but never rename or remove.

import * as z from "zod";
import { amplifierCommands, type AmplifierAnswers } from "./amplifiers";
import { announcementCommands, type AnnouncementAnswers } from "./announcements";
import { calibrationCommands, type CalibrationAnswers } from "./calibration";
import { command, group, room, target } from "./command-schema";
import { correctionCommands } from "./correction";
import { desktopCommands, type DesktopAnswers } from "./desktop";
import { doctorCommands, type DoctorAnswers } from "./doctor";
import { eqCommands, type EqAnswers } from "./eq";
import { delayField, delayTrimField, nameField, volumeField, volumeStepField } from "./fields";
import { lineInCommands, type LineInAnswers } from "./line-in";
import { louder, type LouderAnswer } from "./louder";
import { mixerCommands, type MixerAnswers } from "./mixer";
import { mqttCommands, type MqttAnswers } from "./mqtt";
import { transportCommands, type TransportAnswers } from "./now-playing";
import { pairCommands, type PairAnswers } from "./pairs";
import { roomSettingsCommands, type RoomSettingsAnswers } from "./room-settings";
import { trustCommands, type TrustAnswers } from "./servers";
import { speakerCommands, type SpeakerAnswers } from "./speakers";
import { timerCommands } from "./timers";

const commandSchema = z.discriminatedUnion("type", [
  command("volume/set", { target, volume: volumeField }),
  command("volume/step", { target, step: volumeStepField }),
  command("volume/read", { target }),
  command("mute/set", { target, muted: z.boolean() }),
  command("mute/toggle", { target }),

  command("room/rename", { room, name: nameField }),
  command("room/enable", { room, enabled: z.boolean() }),
  command("room/forget", { room }),
  // These two and `room/max-volume` take a speaker too, as do the `rooms` of a group.
  command("room/delay", { room, delayMs: delayField }),
  command("room/delay-trim", { room, delayTrimUs: delayTrimField }),
  command("room/token", { room }),

  command("group/create", { name: nameField, rooms: z.array(room) }),
  command("group/rename", { group, name: nameField }),
  command("group/delete", { group, louder }),
  // Undoes the deletion of the group with this id.
  command("group/restore", { group }),
  command("group/add", { group, rooms: z.array(room) }),
  command("group/remove", { group, rooms: z.array(room) }),
  command("group/equalize", { group, louder }),
  command("group/undo-equalize", { group }),
  // Makes it heard. If its members were all muted by themselves, as by "Mute all", it unmutes them.
  command("group/unmute", { group }),
  // Makes a saved group of a live one.
  command("group/save", { group }),
  command("group/play-here", { group, enabled: z.boolean(), louder }),

  ...announcementCommands,
  ...eqCommands,
  ...calibrationCommands,
  ...speakerCommands,
  ...lineInCommands,
  ...amplifierCommands,
  ...timerCommands,
  ...mqttCommands,
  ...roomSettingsCommands,
  ...correctionCommands,
  ...pairCommands,
  ...doctorCommands,
  ...mixerCommands,
  ...transportCommands,
  ...trustCommands,
  ...desktopCommands,

  // An address to dial, as people type it, or null to wait to be dialled.
  command("server/set", { address: z.string().nullable() }),
  command("app/show", {}),
  command("app/quit", {}),
]);

export type Command = z.infer<typeof commandSchema>;
export type CommandOf<Type extends Command["type"]> = Extract<Command, { type: Type }>;

/** One that could make something much louder. */
export type GuardedCommand = {
  [Type in Command["type"]]: "louder" extends keyof CommandOf<Type> ? CommandOf<Type> : never;
}[Command["type"]];

/** What the commands that have an answer return. */
interface Answers
  extends
    AnnouncementAnswers,
    EqAnswers,
    CalibrationAnswers,
    SpeakerAnswers,
    LineInAnswers,
    AmplifierAnswers,
    MqttAnswers,
    RoomSettingsAnswers,
    DesktopAnswers,
    PairAnswers,
    DoctorAnswers,
    MixerAnswers,
    TransportAnswers,
    TrustAnswers {
  /** `held` are the rooms of a group that their maximum keeps below their share. */
  "volume/read": {
    name: string;
    volume: number;
    muted: boolean;
    held: { name: string; volume: number }[];
  };
  "room/token": string;
  /** The new group's id. */
  "group/create": string;
  "group/save": string;
  "group/delete": LouderAnswer;
  "group/equalize": LouderAnswer;
  "group/play-here": LouderAnswer;
}

export type AnswerTo<Type extends Command["type"]> = Type extends keyof Answers
  ? Answers[Type]
  : undefined;

/** `error` is one sentence for the user. */
export type Reply<Value = unknown> = { ok: true; value: Value } | { ok: false; error: string };

export function parseCommand(input: unknown): Reply<Command> {
  const result = commandSchema.safeParse(input, {
    error: (issue) =>
      issue.code === "invalid_union"
        ? "There is no such command"
        : `The command's "${issue.path?.join(".") || "type"}" is missing or of the wrong kind`,
  });
  return result.success
    ? { ok: true, value: result.data }
    : { ok: false, error: result.error.issues[0]?.message ?? "The command is not valid" };
}
