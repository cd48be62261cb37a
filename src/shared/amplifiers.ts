// Amplifiers that Roomtone switches on and off with their rooms.

import * as z from "zod";
import { command, room } from "./command-schema";
import { nameField, wholeNumber } from "./fields";
import { parseSwitch } from "./switches";

export const USUAL_OFF_AFTER_SECONDS = 60;
export const AMPLIFIER_MODES = ["auto", "on", "off"] as const;
export const AT_QUIT = ["off", "on", "keep"] as const;

export type AmplifierMode = (typeof AMPLIFIER_MODES)[number];

export const switchField = z
  .string()
  .trim()
  .superRefine((text, context) => {
    const parsed = parseSwitch(text);
    if (typeof parsed === "string") context.addIssue({ code: "custom", message: parsed });
  });
export const offAfterField = wholeNumber(
  "The silence before switching off, in seconds,",
  1,
  86_400,
);
export const warmUpField = wholeNumber("The warm-up time, in milliseconds,", 0, 60_000);
export const modeField = z.enum(AMPLIFIER_MODES, {
  error: "An amplifier's mode is auto, on or off",
});
export const atQuitField = z.enum(AT_QUIT, {
  error: "At quit, an amplifier is set off or on, or kept",
});

/** An amplifier's id or name. */
const amplifier = z.string();
/** A group stands for its present rooms. */
const rooms = z.array(room).min(1, { error: "Name the rooms that the amplifier drives" });
const times = {
  offAfterSeconds: offAfterField.optional(),
  warmUpMs: warmUpField.optional(),
  atQuit: atQuitField.optional(),
};

export const amplifierCommands = [
  command("amplifier/add", { name: nameField, rooms, switch: switchField, ...times }),
  command("amplifier/change", {
    amplifier,
    name: nameField.optional(),
    rooms: rooms.optional(),
    switch: switchField.optional(),
    ...times,
  }),
  command("amplifier/mode", { amplifier, mode: modeField }),
  // Switches it over for two seconds, and back. It is refused if the switch fails.
  command("amplifier/test", { amplifier }),
  command("amplifier/remove", { amplifier }),
] as const;

/** Given once the switch has been tried. The notes say if it failed. */
export type AmplifierAnswers = Record<
  "amplifier/add" | "amplifier/change" | "amplifier/mode",
  { notes: string[] }
>;

export interface AmplifierState {
  id: string;
  name: string;
  /** Their ids. */
  rooms: string[];
  /** As it was typed. */
  switch: string;
  mode: AmplifierMode;
  offAfterSeconds: number;
  warmUpMs: number;
  atQuit: (typeof AT_QUIT)[number];
  /** What the switch was last set to. Null until it has been set, and while it fails. */
  on: boolean | null;
  problem: string | null;
}

export function describeAmplifier({ on, mode, problem }: AmplifierState): string {
  if (problem !== null) return `Cannot be switched. ${problem}`;
  const power = on === null ? "As it was left" : on ? "On" : "Off";
  return `${power}, ${mode === "auto" ? "and follows its rooms" : "by hand"}`;
}

/** What its rooms say of it. */
export function describeAmplifierTrouble({
  name,
  mode,
  problem,
}: Pick<AmplifierState, "name" | "mode" | "problem">): string | null {
  if (problem !== null) return `The amplifier ${name} cannot be switched. ${problem}`;
  return mode === "off" ? `The amplifier ${name} is switched off by hand` : null;
}
