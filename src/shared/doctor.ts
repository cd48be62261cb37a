// Why a room is silent, and what `roomtone doctor --json` prints. Scripts read these codes and
// fields: add to them, but never rename, remove or retype one.

import * as z from "zod";
import { command, room } from "./command-schema";
import { soundSettingsCommands, type SoundSettingsAnswers } from "./sound-settings";
import type { AppState, GroupState, NetworkState, RoomState } from "./state";

/** Within one severity, findings come in this order: the likeliest cause first. */
export const FINDING_CODES = [
  "libpulse-missing",
  "portaudio-missing",
  "portaudio",
  "no-sound-server",
  "settings-broken",
  "port-in-use",
  "not-answering",
  "not-running",
  "no-card-access",
  "no-outputs",
  "which-room",
  "not-a-room",
  "room-off",
  "room-split",
  "wrong-profile",
  "pair-missing",
  "unplugged",
  "output-stalled",
  "dropouts",
  "output-muted",
  "output-zero",
  "pair-muted",
  "pair-zero",
  "channel-zero",
  "stream-muted",
  "stream-turned-down",
  "input-muted",
  "wrong-port",
  "jack-empty",
  "amplifier-failed",
  "amplifier-off",
  "speaker-absent",
  "speaker-held",
  "speaker-refuses",
  "speaker-silenced",
  "caller-refused",
  "group-silent",
  "input-silent",
  "group-muted",
  "room-muted",
  "group-zero",
  "room-zero",
  "app-silenced",
  "output-quiet",
  "bad-audio",
  "room-problem",
  "module-loading-forbidden",
  "group-sink-missing",
  "server-unreachable",
  "not-advertised",
  "server-not-allowed",
  "older-server-refused",
  "not-approved",
  "taken-by-group",
  "input-idle",
  "nothing-playing",
  "call-without-room",
  "no-server-seen",
  "connecting",
  "broker-unreachable",
  "notice",
  "pair-remixes",
  "config-broken",
  "config-overridden",
  "app-rule-target-missing",
  "restart-needed",
  "rate-mismatch",
] as const;

export type FindingCode = (typeof FINDING_CODES)[number];

export type Severity =
  /** Something is broken, or silenced from outside Roomtone. `roomtone doctor` then fails. */
  | "fault"
  /** It may be meant, as a muted room may, or it harms without silencing. */
  | "warning"
  | "note";

export interface Finding {
  /** The code, a colon and a digest. The same for as long as the cause and its fix are. */
  id: string;
  code: FindingCode;
  severity: Severity;
  /** The ids of the rooms concerned. Empty where it is about the computer as a whole. */
  rooms: string[];
  /** One sentence, with no full stop: "Kitchen is unplugged". */
  cause: string;
  /** What to do about it, in whole sentences. */
  advice: string;
  /** What `doctor/fix` would do. Null: only the user can mend it. */
  fix: Fix | null;
}

export interface Fix {
  /** For a button: "Unmute Kitchen". */
  label: string;
  /** What else happens, such as all sound stopping for a moment. Show it before applying. */
  caution: string | null;
}

export interface Diagnosis {
  /** The id of the room that was asked about. Null: everything. */
  room: string | null;
  /** A headline: "Nothing is wrong with Kitchen", "1 fault and 2 warnings". */
  summary: string;
  /** No finding is a fault. */
  ok: boolean;
  /** Faults, then warnings, then notes. */
  findings: Finding[];
}

export interface FixResult {
  /** "stale": there is no such finding any more, so nothing was done. */
  outcome: "applied" | "stale";
  /** Made afterwards. */
  diagnosis: Diagnosis;
}

export interface ReportedOutput {
  sink: string;
  description: string;
  sampleFormat: string;
  sampleRate: number;
  channels: string[];
  /** For each channel, in percent. */
  volumes: number[];
  muted: boolean;
  running: boolean;
  isDefault: boolean;
  port: string | null;
  /** The active profile of its card. */
  profile: string | null;
  /** Null unless it is a pair. */
  pair: { master: string; masterChannels: string[] } | null;
}

export interface ReportedCard {
  name: string;
  profile: string | null;
  /** The available profiles that can play. */
  profiles: string[];
}

/** Fit for a bug report: it holds no key, token, home folder, user name or server address. */
export interface DoctorReport extends Diagnosis {
  /** Whether Roomtone was running. If not, rooms are as its settings would make them. */
  running: boolean;
  versions: {
    roomtone: string;
    node: string;
    electron: string | null;
    /** Such as "linux 6.12.0 x64". */
    system: string;
    wirePlumber: string | null;
  };
  soundServer: AppState["soundServer"];
  network: Pick<NetworkState, "port" | "mdns"> & { mode: "listen" | "dial" };
  rooms: ReportedRoom[];
  groups: Pick<GroupState, "id" | "name" | "kind" | "sink" | "level" | "muted" | "members">[];
  outputs: ReportedOutput[];
  cards: ReportedCard[];
}

export type ReportedRoom = Pick<
  RoomState,
  | "id"
  | "name"
  | "sink"
  | "present"
  | "volume"
  | "muted"
  | "delayMs"
  | "activity"
  | "outputFormat"
  | "streamFormat"
>;

export const doctorCommands = [
  command("doctor/read", { room: room.optional() }),
  command("doctor/report/read", { room: room.optional() }),
  // `finding` is a finding's id, and `room` the room that was asked about when it was found.
  command("doctor/fix", { finding: z.string(), room: room.optional() }),
  ...soundSettingsCommands,
] as const;

export interface DoctorAnswers extends SoundSettingsAnswers {
  "doctor/read": Diagnosis;
  "doctor/report/read": DoctorReport;
  "doctor/fix": FixResult;
}
