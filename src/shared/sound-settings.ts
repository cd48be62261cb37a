// The sound server's own settings: what can be changed, in what words, and what is reported back.

import * as z from "zod";
import { command } from "./command-schema";
import { utf8Length } from "./fields";
import { kiloHertz } from "./words";

const RATES = [44100, 48000, 88200, 96000, 176400, 192000] as const;
const QUANTA = [64, 128, 256, 512, 1024, 2048] as const;
const MAX_APP_RULES = 100;
const MAX_RULE_TEXT_BYTES = 255;

const rate = z.literal(RATES, { error: `A sample rate must be one of ${RATES.join(", ")}` });

function upTo(max: number, error: string): z.ZodInt {
  return z.int({ error }).min(0, { error }).max(max, { error });
}

function ruleText(what: string): z.ZodString {
  return z
    .string({ error: `${what} must be text` })
    .trim()
    .min(1, { error: `${what} cannot be empty` })
    .refine((text) => !/[\p{Cc}\p{Cs}]/u.test(text), {
      error: `${what} cannot hold line breaks or other control characters`,
    })
    .refine((text) => utf8Length(text) <= MAX_RULE_TEXT_BYTES, {
      error: `${what} can be at most ${MAX_RULE_TEXT_BYTES} bytes long`,
    });
}

const appRule = z
  .strictObject(
    {
      /** The app's name as mixers show it, or the name of its program. */
      app: ruleText("An app's name")
        .refine((name) => !/^[~!]/.test(name), {
          error: "An app's name cannot start with ~ or !, which PipeWire reads as a pattern",
        })
        .refine((name) => name.toLowerCase() !== "roomtone", {
          error: "Roomtone cannot have a rule: it must reach every room and its volume",
        }),
      /** The sink of the room that it plays in. Null: the default output. */
      sink: ruleText("A sink name").nullable(),
      blockVolume: z.boolean({ error: `A rule's "blockVolume" must be true or false` }),
    },
    { error: `An app rule has "app", "sink" and "blockVolume", and nothing else` },
  )
  .refine((rule) => rule.sink !== null || rule.blockVolume, {
    error: "An app rule must choose a room or keep the app from changing volumes",
  });

const fields = {
  clockRate: rate.nullish(),
  allowedRates: z
    .array(rate, { error: "The allowed rates must be a list of sample rates" })
    .min(1, { error: "Allow at least one sample rate" })
    .refine((rates) => new Set(rates).size === rates.length, { error: "A rate is listed twice" })
    .nullish(),
  quantum: z
    .literal(QUANTA, { error: `The buffer size must be one of ${QUANTA.join(", ")}` })
    .nullish(),
  resampleQuality: upTo(14, "Resampler quality must be a whole number from 0 to 14").nullish(),
  upmix: z
    .enum(["off", "simple", "psd"], { error: "Upmixing must be off, simple or psd" })
    .nullish(),
  suspendSeconds: upTo(
    86_400,
    "The time before an output sleeps must be a whole number of seconds from 0 (never) to 86400",
  ).nullish(),
  /** The whole list: it replaces the rules that there are. */
  appRules: z
    .array(appRule, { error: "App rules must be a list" })
    .max(MAX_APP_RULES, { error: `There can be at most ${MAX_APP_RULES} app rules` })
    .refine((rules) => new Set(rules.map((rule) => rule.app)).size === rules.length, {
      error: "An app can have only one rule",
    })
    .nullish(),
};

/** A setting that is left out stays as it is. Null resets it. */
export const soundSettingsChange = z.strictObject(fields, {
  error: (issue) =>
    issue.code === "unrecognized_keys"
      ? `There is no sound server setting "${issue.keys[0]}": there are ${Object.keys(fields).join(", ")}`
      : "A change must name settings and their values",
});

export type SoundSettingsChange = z.infer<typeof soundSettingsChange>;
export type AppRule = z.infer<typeof appRule>;
export type SoundSettingKey = Exclude<keyof SoundSettingsChange, "appRules">;
export type SoundSettingValue = number | number[] | string;

/** The change that resets everything. */
export const RESET_SOUND_SETTINGS: Required<SoundSettingsChange> = {
  clockRate: null,
  allowedRates: null,
  quantum: null,
  resampleQuality: null,
  upmix: null,
  suspendSeconds: null,
  appRules: null,
};

export interface SoundSettingWords {
  label: string;
  help: string;
  choices: { value: number | string; label: string }[];
  /** The value is a list of choices. */
  multiple: boolean;
}

const rateChoices = RATES.map((value) => ({ value, label: kiloHertz(value) }));

export const SOUND_SETTING_WORDS: Record<SoundSettingKey, SoundSettingWords> = {
  clockRate: {
    label: "Sample rate",
    help: "The rate at which outputs run. Sound at any other rate is resampled.",
    choices: rateChoices,
    multiple: false,
  },
  allowedRates: {
    label: "Allowed rates",
    help: "An idle output may switch to one of these to match what starts playing.",
    choices: rateChoices,
    multiple: true,
  },
  quantum: {
    label: "Buffer size",
    help: "How much sound is handled at once (the quantum). Larger crackles less; smaller reacts sooner.",
    choices: QUANTA.map((value) => ({ value, label: `${value} frames` })),
    multiple: false,
  },
  resampleQuality: {
    label: "Resampler quality",
    help: "How carefully sound is converted between rates. Higher takes more processor time.",
    choices: [
      { value: 1, label: "Low (1)" },
      { value: 4, label: "Standard (4)" },
      { value: 10, label: "High (10)" },
      { value: 14, label: "Highest (14)" },
    ],
    multiple: false,
  },
  upmix: {
    label: "Upmixing",
    help: "Whether stereo played to a surround output also fills its other speakers. On a split card, those are other rooms.",
    choices: [
      { value: "off", label: "Off" },
      { value: "simple", label: "Copy the front to the rear" },
      { value: "psd", label: "Ambience in the rear" },
    ],
    multiple: false,
  },
  suspendSeconds: {
    label: "Let outputs sleep",
    help: "How long a silent sound card or Bluetooth speaker stays awake. Waking can click, or cut off the first moment.",
    choices: [
      { value: 5, label: "After 5 seconds" },
      { value: 60, label: "After a minute" },
      { value: 600, label: "After 10 minutes" },
      { value: 0, label: "Never" },
    ],
    multiple: false,
  },
};

export const APP_RULE_WORDS = {
  label: "App rules",
  help: "Choose the room in which an app plays unless it picks one itself, or keep it from changing the volume of outputs.",
};

/**
 * A planned change of one file. Null: there is no such file. A byte that is not UTF-8 stands as
 * the lone surrogate U+DC00 plus its value, so that it is written back unchanged.
 */
export interface FileEdit {
  path: string;
  before: string | null;
  after: string | null;
}

export interface ConfigOrigin {
  file: string;
  line: number;
}

export interface ConfigProblem {
  file: string;
  line: number | null;
  /** A whole sentence, which names the file and the line too. */
  message: string;
}

export interface EffectiveValue {
  /** Which apps it holds for, where that differs: "PulseAudio apps". */
  scope: string | null;
  /** In words: "48 kHz". */
  text: string;
  /** Null: no file sets it, and this is the built-in value. */
  origin: ConfigOrigin | null;
}

interface SettingStatus {
  /** Why it cannot be set on this computer. */
  unavailable: string | null;
  /** The file that is read after ours and says otherwise. */
  overriddenBy: ConfigOrigin | null;
  /** Sentences to show with it, the override among them. */
  notes: string[];
}

export interface SoundSettingReport extends SoundSettingWords, SettingStatus {
  key: SoundSettingKey;
  /** What Roomtone has set. */
  value: SoundSettingValue | null;
  /** What the files say together, which the server uses from its next start. */
  effective: EffectiveValue[];
}

export interface AppRulesReport extends SettingStatus {
  label: string;
  help: string;
  rules: AppRule[];
  /** Why `blockVolume` has no effect on this computer. */
  blockVolumeUnavailable: string | null;
}

export interface ModuleLoading {
  forbidden: boolean;
  /** The line that allows or forbids it. */
  origin: ConfigOrigin | null;
}

export interface SoundSettingsReport {
  server: "pipewire" | "pulseaudio" | null;
  /** "0.5" stands for later ones too. */
  wirePlumber: "0.4" | "0.5" | null;
  settings: SoundSettingReport[];
  appRules: AppRulesReport;
  moduleLoading: ModuleLoading;
  /** Each program's files, in the order in which it reads them. */
  files: { program: string; paths: string[] }[];
  /** Roomtone's drop-ins that exist. */
  ownFiles: { path: string; handEdited: boolean }[];
  problems: ConfigProblem[];
  /** Our files have changed since the server started. */
  restartNeeded: boolean;
}

export interface SoundSettingsPreview {
  /** Empty when nothing would change. */
  edits: FileEdit[];
  /** Sentences to read before applying. */
  warnings: string[];
  restartNeeded: boolean;
}

export const soundSettingsCommands = [
  command("sound-settings/read", {}),
  // Writes nothing. `RESET_SOUND_SETTINGS` previews a reset.
  command("sound-settings/preview", { change: soundSettingsChange }),
  command("sound-settings/apply", { change: soundSettingsChange }),
  command("sound-settings/reset", {}),
  // Interrupts all sound on this computer.
  command("sound-settings/restart", {}),
] as const;

export interface SoundSettingsAnswers {
  "sound-settings/read": SoundSettingsReport;
  "sound-settings/preview": SoundSettingsPreview;
  "sound-settings/apply": SoundSettingsReport;
  "sound-settings/reset": SoundSettingsReport;
}
