import type { OfferState } from "../../shared/line-in";
import type { SpeakerState } from "../../shared/speakers";
import type { LayoutState } from "../../shared/mixer";
import type { NowPlayingState } from "../../shared/now-playing";
import type { AppState, GroupState, RoomState } from "../../shared/state";
import { factsOf } from "../features/doctor/facts.test-support";

export interface Scene {
  rooms?: Partial<RoomState>[];
  groups?: Partial<GroupState>[];
  speakers?: Partial<SpeakerState>[];
  offers?: Partial<OfferState>[];
  nowPlaying?: Partial<NowPlayingState>[];
  layout?: Partial<LayoutState>;
  state?: { [Part in "soundServer" | "network" | "trust"]?: Partial<AppState[Part]> };
}

/** As much of the state as the desktop reads. A room is Kitchen, playing at 25, unless changed. */
export function stateOf({ rooms = [{}], groups = [], nowPlaying = [], ...scene }: Scene): AppState {
  return {
    ...factsOf({}).state,
    rooms: rooms.flatMap((room) => factsOf({ room }).state.rooms),
    groups: groups.map((group) => ({
      id: "all",
      name: "All",
      level: 40,
      muted: false,
      speakers: [],
      hearing: { heard: false, sources: [], obstacle: null },
      ...group,
    })),
    speakers: scene.speakers ?? [],
    lineIns: [],
    sleepTimers: [],
    offers: scene.offers ?? [],
    nowPlaying: nowPlaying.map((entry) => ({
      id: "now",
      name: "Kitchen",
      rooms: ["kitchen"],
      group: null,
      playing: false,
      controls: ["toggle"],
      ...entry,
    })),
    mixer: { outputs: [], layout: { order: [], pinned: [], hidden: [], ...scene.layout } },
    ...scene.state,
    trust: { servers: [], codeRequests: [], olderServersWaiting: [], ...scene.state?.trust },
  } as unknown as AppState;
}
