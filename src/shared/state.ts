// What the core publishes, and what `roomtone status --json` prints. Scripts read these fields:
// add to them, but never rename, remove or retype one.

import type { AmplifierState } from "./amplifiers";
import type { MeasurementState } from "./calibration";
import type { CorrectionPolicy } from "./correction";
import type { Eq } from "./eq";
import type { OutputFormat, StreamFormat } from "./formats";
import type { Hearing } from "./hearing";
import type { InputChannelsState, LineInState, OfferState } from "./line-in";
import type { MixerState } from "./mixer";
import type { MqttState } from "./mqtt";
import type { NowPlayingState } from "./now-playing";
import type { CardState } from "./pairs";
import type { RoomSettings } from "./room-settings";
import type { TrustState } from "./servers";
import type { SpeakerPortState, SpeakerState } from "./speakers";
import type { QuietHoursState, SleepTimerState } from "./timers";

export type RoomActivity =
  /** Switched off by the user. */
  | "off"
  /** Off because its channels belong to pairs. */
  | "split"
  | "no-sound-server"
  | "unplugged"
  /** Advertised, and no server has dialled it. */
  | "waiting"
  /** Dialling a server, or setting its clock by one. */
  | "connecting"
  /** Connected, but the server has not yet approved or paired it. */
  | "unapproved"
  | "ready"
  | "playing";

/** Who is mainly heard in a room: a Sendspin server, a saved group with this computer's sound, or an input. */
export interface RoomSource {
  kind: "server" | "group" | "input";
  name: string;
}

export interface RoomApp {
  name: string;
  /** False if it goes round the room's volume, mute and maximum. */
  obeys: boolean;
  /** It plays to the room's own sink, which Roomtone records. */
  throughRoomtone: boolean;
  /** It is muted or at 0 in the sound server, or an output on its way is. */
  silenced: boolean;
}

export interface RoomProblem {
  kind:
    /** The output takes no sound. */
    | "stalled"
    | "dropouts"
    /** The server's audio cannot be decoded. */
    | "damaged"
    /** A fault of Roomtone's own. */
    | "failed"
    /** Its sound loops into a group, passes a muted room, or goes to a silenced channel. */
    | "route"
    | "amplifier";
  text: string;
}

export interface RoomState {
  id: string;
  name: string;
  /** The output's sink name; the last one seen while it is absent. */
  sink: string;
  /** The output as the system describes it. */
  description: string;
  present: boolean;
  /** The output is there, and its card senses no plug in it. Servers do not see the room then. */
  jackEmpty: boolean;
  /** The ids of absent rooms that this output may be. It is off until `room/identify` says. */
  mightBe: string[];
  volume: number;
  muted: boolean;
  delayMs: number;
  /** Added to `delayMs`. */
  delayTrimUs: number;
  eq: Eq;
  clientId: string;
  connected: boolean;
  activity: RoomActivity;
  server: { name: string; paired: boolean; encrypted: boolean } | null;
  source: RoomSource | null;
  /** `activity` and `source` say what is sent to it. This says whether that comes out. */
  hearing: Hearing;
  /** An announcement is playing in it. */
  announcing: boolean;
  /** An announcement or a measurement has it, or waits for it. */
  aboutToPlay: boolean;
  /** It is kept silent until its amplifier is ready. */
  warmingUp: boolean;
  quietHours: QuietHoursState | null;
  /** The apps that play in it by themselves, and not through a group. */
  apps: RoomApp[];
  /** The split card that it is a pair of, if that is turned down or muted. */
  card: { sink: string; volume: number; muted: boolean } | null;
  /** A server has been named or has connected, now or before. */
  hasServer: boolean;
  outputFormat: OutputFormat;
  streamFormat: StreamFormat | null;
  settings: RoomSettings;
  /** A sentence on what keeps the room from playing properly, beyond what `activity` says. */
  problem: string | null;
  problemKind: RoomProblem["kind"] | null;
}

export interface GroupMemberState {
  /** A room's id. */
  room: string;
  ratio: number;
  /** Level × ratio is above the room's maximum, so the room plays below its share. */
  clamped: boolean;
}

export interface GroupSpeakerState extends Omit<GroupMemberState, "room"> {
  /** A speaker's id. */
  speaker: string;
}

export interface GroupState {
  id: string;
  name: string;
  /** Saved groups are the user's. Live groups mirror a server's grouping while it lasts. */
  kind: "saved" | "live";
  /** The sink that plays to the group. Null for a live group, and with no sound server. */
  sink: string | null;
  level: number;
  muted: boolean;
  /** Its rooms. */
  members: GroupMemberState[];
  speakers: GroupSpeakerState[];
  /** The group's sink is the default output. */
  isDefault: boolean;
  /** An app is playing to the group's sink. */
  playing: boolean;
  hearing: Hearing;
  /** How long after an app plays a sound it is heard. Null for a live group. */
  latencyMs: number | null;
}

export interface SoundServerState {
  /** Outputs can be reached, through a sound server or through PortAudio. */
  connected: boolean;
  kind: "pulseaudio" | "pipewire" | null;
  version: string | null;
  /** Why there is no connection. */
  problem: string | null;
  /** Present while PortAudio takes a sound server's place. `kind` and `version` are null then. */
  portAudio?: { hostApi: "ALSA" | "CoreAudio" | "WASAPI" };
}

export interface NetworkState {
  /** The server that rooms dial. Null: they wait to be dialled. */
  serverUrl: string | null;
  /** The port on which rooms wait. Null while they dial. */
  port: number | null;
  mdns: boolean;
  /** Why the server cannot be reached, or rooms cannot be advertised. */
  problem: string | null;
}

export interface AppState {
  version: string;
  demo: boolean;
  soundServer: SoundServerState;
  network: NetworkState;
  rooms: RoomState[];
  /** Rooms that are switched off. They are no players, and in no group's reach. */
  offRooms: RoomState[];
  /** Those that have been added, and then those that have only been found. */
  speakers: SpeakerState[];
  speakerPort: SpeakerPortState;
  groups: GroupState[];
  lineIns: LineInState[];
  offers: OfferState[];
  /** For each input that is plugged in, the channels that are played or offered. */
  inputChannels: InputChannelsState[];
  amplifiers: AmplifierState[];
  sleepTimers: SleepTimerState[];
  /** Null until a broker is set. */
  mqtt: MqttState | null;
  /** The outputs that are split, or could be. */
  cards: CardState[];
  mixer: MixerState;
  /** One for each group on a server that has a room of ours. */
  nowPlaying: NowPlayingState[];
  trust: TrustState;
  correction: CorrectionPolicy;
  /** The one with a microphone that is running, or else the last. */
  measurement: MeasurementState | null;
  /** Things the user should know, such as settings that could not be saved. */
  notices: string[];
}
