// The tray's menu as plain data, so that two of them can be compared.

import type { Command } from "../../../shared/commands";
import { hasMutedMembers, wantedSpeakers } from "../../../shared/describe";
import type { AppState } from "../../../shared/state";
import { areAllMuted, trayStatus } from "./status";

const STEPS = [15, 5, -5, -15];
const MAX_TITLE_CHARACTERS = 40;

export type TrayAction = Command | { type: "tray/quick" };

/** With neither an action nor items, it is greyed out. */
export interface TrayItem {
  label: string;
  action?: TrayAction;
  items?: TrayItem[];
}

interface Slider {
  id: string;
  name: string;
  level: number;
  muted: boolean;
  /** Where that is not `mute/set`. */
  unmute?: Command;
}

function shorten(text: string): string {
  const characters = Array.from(text);
  if (characters.length <= MAX_TITLE_CHARACTERS) return text;
  return `${characters.slice(0, MAX_TITLE_CHARACTERS - 1).join("")}…`;
}

function transportItems({ nowPlaying }: AppState): TrayItem[] {
  return nowPlaying
    .filter(({ controls }) => controls.includes("toggle"))
    .map(({ id, name, playing, track }) => {
      const title = track?.title ? `“${shorten(track.title)}” in ` : "";
      return {
        label: `${playing ? "Pause" : "Play"} ${title}${name}`,
        action: { type: "transport/toggle", target: id },
      };
    });
}

/** Groups, then the rooms that are pinned or that this computer or a server plays to alone. */
function slidersOf({ groups, rooms, nowPlaying, mixer }: AppState): Slider[] {
  const { layout, playsHere } = mixer;
  const alone = nowPlaying.flatMap((entry) => (entry.playing && !entry.group ? entry.rooms : []));
  const roomSliders = rooms
    .filter(({ id }) => layout.pinned.includes(id) || alone.includes(id) || id === playsHere?.id)
    .filter(({ settings }) => settings.volumeControl !== "fixed")
    .map((room) => ({ ...room, level: room.volume }));
  const inOrder = (sliders: Slider[]): Slider[] =>
    sliders
      .filter(({ id }) => !layout.hidden.includes(id))
      .sort((a, b) => layout.order.indexOf(a.id) - layout.order.indexOf(b.id));
  const groupSliders = groups.map((group): Slider =>
    hasMutedMembers(group)
      ? { ...group, muted: true, unmute: { type: "group/unmute", group: group.id } }
      : group,
  );
  return [...inOrder(groupSliders), ...inOrder(roomSliders)];
}

function sliderItem({ id: target, name, level, muted, unmute }: Slider): TrayItem {
  const steps = STEPS.map((step): TrayItem => ({
    label: `${step > 0 ? "Louder" : "Quieter"} by ${Math.abs(step)}`,
    action: level === (step > 0 ? 100 : 0) ? undefined : { type: "volume/step", target, step },
  }));
  return {
    label: `${name}: ${muted ? "muted" : `${level}%`}`,
    items: [
      ...steps,
      {
        label: muted ? "Unmute" : "Mute",
        action: unmute ?? { type: "mute/set", target, muted: !muted },
      },
    ],
  };
}

function sendingItems({ offers }: AppState): TrayItem[] {
  return offers
    .filter(({ activity }) => activity === "sending")
    .map(({ id, name }) => ({
      label: `Stop offering ${name}`,
      action: { type: "offer/set", source: id, enabled: false },
    }));
}

function takingItems(state: AppState): TrayItem[] {
  return wantedSpeakers(state).map(({ id, name }) => ({
    label: `Take ${name} from its server`,
    action: { type: "speaker/take", target: id },
  }));
}

function muteAllItem(state: AppState): TrayItem {
  const rooms = [...state.rooms, ...state.speakers.filter(({ added }) => added)];
  const muted = !areAllMuted(rooms);
  return {
    label: muted ? "Mute all" : "Unmute all",
    action: rooms.length > 0 ? { type: "all-rooms/mute", muted } : undefined,
  };
}

/** The sections of the menu. */
export function trayMenu(state: AppState): TrayItem[][] {
  const sections: TrayItem[][] = [
    [{ label: trayStatus(state).text }, ...sendingItems(state), ...takingItems(state)],
    [muteAllItem(state), ...transportItems(state)],
    slidersOf(state).map(sliderItem),
    [
      { label: "Quick control", action: { type: "tray/quick" } },
      { label: "Open Roomtone", action: { type: "app/show" } },
      { label: "Quit", action: { type: "app/quit" } },
    ],
  ];
  return sections.filter((items) => items.length > 0);
}
