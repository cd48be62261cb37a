// The state as Home Assistant's devices and entities. A broker can give no command but those made here.

import { createHash } from "node:crypto";
import type { AmplifierState } from "../../../shared/amplifiers";
import type { Command } from "../../../shared/commands";
import { describeActivity, describeHearing, memberIdsOf } from "../../../shared/describe";
import { truncateUtf8 } from "../../../shared/fields";
import type { Hearing } from "../../../shared/hearing";
import { describeSpeaker } from "../../../shared/speakers";
import type { AppState, GroupState } from "../../../shared/state";
import { switchIn, volumeIn } from "./payloads";

/** Home Assistant's limit for a state. */
const MAX_STATE_BYTES = 255;
const VOLUME = { platform: "number", min: 0, max: 100, mode: "slider", unit_of_measurement: "%" };

/** By the last word of their topics. */
export const ENTITIES = {
  volume: { ...VOLUME, name: "Volume", icon: "mdi:volume-high" },
  mute: { platform: "switch", name: "Mute", icon: "mdi:volume-off" },
  maximum: {
    ...VOLUME,
    name: "Maximum volume",
    icon: "mdi:volume-equal",
    entity_category: "config",
  },
  playing: { platform: "sensor", name: "Playing", icon: "mdi:music" },
  announce: { platform: "notify", name: "Announce", icon: "mdi:bullhorn" },
  play_here: { platform: "switch", name: "Play this computer here", icon: "mdi:laptop" },
  power: { platform: "switch", name: "Power", icon: "mdi:power" },
  automatic: { platform: "switch", name: "Follow its rooms", icon: "mdi:auto-mode" },
};

export type Field = keyof typeof ENTITIES;

export interface Entity {
  value?: string;
  /** Null for a payload that is not valid. */
  commandFor?: (text: string) => Command | null;
}

export interface Device {
  /** Its place in topics. */
  key: string;
  name: string;
  model: "Room" | "Speaker" | "Group" | "Amplifier";
  entities: Partial<Record<Field, Entity>>;
}

/** The settings can be edited to give a group any text as its id. */
function keyOf(id: string): string {
  return /^[\da-f-]{36}$/.test(id)
    ? id
    : createHash("sha256").update(id).digest("hex").slice(0, 16);
}

function slider(value: number, commandFor: (volume: number) => Command): Entity {
  return {
    value: String(value),
    commandFor(text) {
      const volume = volumeIn(text);
      return volume === null ? null : commandFor(volume);
    },
  };
}

function toggle(value: boolean | null, commandFor: (isOn: boolean) => Command): Entity {
  return {
    // Home Assistant shows "None" as unknown.
    value: value === null ? "None" : value ? "ON" : "OFF",
    commandFor(text) {
      const isOn = switchIn(text);
      return isOn === null ? null : commandFor(isOn);
    },
  };
}

function common(
  target: string,
  volume: number,
  muted: boolean,
  playing: string,
): Device["entities"] {
  return {
    volume: slider(volume, (next) => ({ type: "volume/set", target, volume: next })),
    mute: toggle(muted, (next) => ({ type: "mute/set", target, muted: next })),
    playing: { value: truncateUtf8(playing, MAX_STATE_BYTES) },
    announce: { commandFor: (text) => ({ type: "announce/say", targets: [target], text }) },
  };
}

function maximumOf(room: string, maxVolume: number): Entity {
  return slider(maxVolume, (volume) => ({ type: "room/max-volume", room, volume }));
}

/** The server's track, if that is what is mainly heard in a room or a group. */
function trackIn({ nowPlaying }: AppState, hearing: Hearing, roomIds: string[]): string | null {
  if (hearing.sources.find(({ heard }) => heard)?.kind !== "server") return null;
  const music = nowPlaying.find(
    (one) => one.playing && roomIds.some((id) => one.rooms.includes(id)),
  );
  const track = [music?.track?.artist, music?.track?.title].filter(Boolean).join(" – ");
  return track ? `Playing ${track}` : null;
}

function groupOf(state: AppState, group: GroupState): Device {
  const { id, name, level, muted, isDefault, hearing } = group;
  const activity = trackIn(state, hearing, memberIdsOf(group)) ?? describeHearing(group) ?? "Idle";
  const entities = common(id, level, muted, activity);
  entities.play_here = toggle(isDefault, (enabled) => ({
    type: "group/play-here",
    group: id,
    enabled,
    louder: "keep",
  }));
  return { key: keyOf(id), name, model: "Group", entities };
}

function amplifierOf({ id, name, on, mode }: AmplifierState): Device {
  const byHand = (isOn: boolean | null): Command => ({
    type: "amplifier/mode",
    amplifier: id,
    mode: isOn === false ? "off" : "on",
  });
  const entities = {
    power: toggle(on, byHand),
    automatic: toggle(mode === "auto", (isAuto) =>
      isAuto ? { type: "amplifier/mode", amplifier: id, mode: "auto" } : byHand(on),
    ),
  };
  return { key: keyOf(id), name, model: "Amplifier", entities };
}

/** A server's own groups come and go, and are that server's to show. */
export function devicesOf(state: AppState): Device[] {
  const rooms = state.rooms.map((room): Device => {
    const { id, name, volume, muted, settings } = room;
    const entities = common(
      id,
      volume,
      muted,
      trackIn(state, room.hearing, [id]) ?? describeActivity(room),
    );
    return {
      key: keyOf(id),
      name,
      model: "Room",
      entities: { ...entities, maximum: maximumOf(id, settings.maxVolume) },
    };
  });
  const speakers = state.speakers
    .filter(({ added }) => added)
    .map((speaker): Device => {
      const { id, name, volume, muted, maxVolume } = speaker;
      const entities = common(id, volume, muted, describeSpeaker(speaker));
      return {
        key: keyOf(id),
        name,
        model: "Speaker",
        entities: { ...entities, maximum: maximumOf(id, maxVolume) },
      };
    });
  const groups = state.groups
    .filter(({ kind }) => kind === "saved")
    .map((group) => groupOf(state, group));
  return [...rooms, ...speakers, ...groups, ...state.amplifiers.map(amplifierOf)];
}
