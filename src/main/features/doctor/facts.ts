// What a diagnosis is made from, and what each check gives back.

import type { ServerSnapshot } from "../../../native/pulse/introspect";
import type { FindingCode, Severity } from "../../../shared/doctor";
import type { SoundSettingsChange, SoundSettingsReport } from "../../../shared/sound-settings";
import type { AppState, RoomState } from "../../../shared/state";
import type { LeftOut, Output } from "../../outputs/output";

/** What can be told only from outside Roomtone. */
export interface Downtime {
  /** It holds its control socket, and this is why nothing could be learnt there. */
  unreachable: string | null;
  settingsProblem: string | null;
  portProblem: string | null;
}

export interface Facts {
  state: Pick<
    AppState,
    | "demo"
    | "soundServer"
    | "network"
    | "rooms"
    | "offRooms"
    | "groups"
    | "speakers"
    | "speakerPort"
    | "lineIns"
    | "cards"
    | "amplifiers"
    | "mqtt"
    | "notices"
  > & { trust: Pick<AppState["trust"], "servers" | "olderServersWaiting" | "callWithoutRoom"> };
  snapshot: ServerSnapshot | null;
  /** By room id. */
  outputs: ReadonlyMap<string, Output>;
  leftOut: LeftOut[];
  /** The kernel has sound cards, and this user may open none of them. */
  cardsAreForbidden: boolean;
  /** Null if there is no telling where the config is. */
  config: SoundSettingsReport | null;
  /** Null while Roomtone runs. */
  downtime: Downtime | null;
}

/** Volumes are for each channel, where 1 is 100%. Both kinds of fade end unmuted if `unmute`. */
export type ServerAction =
  | { kind: "fade-sink"; sink: string; from: number[]; to: number[]; unmute: boolean }
  | { kind: "fade-stream"; index: number; from: number[]; to: number[]; unmute: boolean }
  | { kind: "unmute-input"; source: string }
  | { kind: "port"; sink: string; port: string }
  | { kind: "profile"; card: string; profile: string }
  | { kind: "settings"; change: SoundSettingsChange }
  | { kind: "restart" };

export type RoomAction =
  | {
      kind: "switch-on" | "unmute-room" | "unmute-group" | "unmute-members" | "amplifier-auto";
      id: string;
    }
  | { kind: "room-volume" | "group-level"; id: string; volume: number };

export type Remedy = { label: string; caution?: string } & (
  { server: ServerAction } | { app: RoomAction }
);

export interface Found {
  code: FindingCode;
  /** Tells it from other findings of its code. */
  subject: string;
  severity: Severity;
  /** The severity when one of its rooms is asked about, if that is higher. */
  whenAsked?: Severity;
  /** By default it shows for everything, for its subject, and for each of its rooms. */
  shows?: "for-every-room" | "only-when-asked" | "not-for-its-rooms" | "only-for-its-subject";
  /** The name of a sink that is no room. Asking about that name shows the finding. */
  sink?: string;
  /** Also the rooms that its remedy can make audible. */
  rooms: RoomState[];
  cause: string;
  advice: string;
  remedy?: Remedy;
}

export const RESTART: Remedy = {
  label: "Restart the sound server",
  caution: "All sound on this computer stops for a moment.",
  server: { kind: "restart" },
};

/** The rooms that are switched on and plugged in. */
export function playable({ state, outputs }: Facts): { room: RoomState; output: Output }[] {
  return state.rooms.flatMap((room) => {
    const output = outputs.get(room.id);
    return output ? [{ room, output }] : [];
  });
}

export function isFixed(room: RoomState): boolean {
  return room.settings.volumeControl === "fixed";
}

export function membersOf({ state }: Facts, group: AppState["groups"][number]): RoomState[] {
  return state.rooms.filter(({ id }) => group.members.some(({ room }) => room === id));
}
