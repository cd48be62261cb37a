import type { AppState } from "../../shared/state";
import { Amplifiers } from "../features/amplifiers/amplifiers";
import { Announcements } from "../features/announcements/announcements";
import { Calibration } from "../features/calibration/calibration";
import { Correction } from "../features/correction/correction";
import type { FeatureDeps } from "../features/deps";
import { DoctorFeature } from "../features/doctor/commands";
import { Equalizers } from "../features/eq/equalizers";
import type { Feature } from "../features/feature";
import { GroupsFeature } from "../features/groups/groups-feature";
import { LineIns } from "../features/line-in/line-ins";
import { Offers } from "../features/line-in/offers";
import { LipSync } from "../features/lip-sync/lip-sync";
import { DesktopMixer } from "../features/mixer/mixer";
import { Mqtt } from "../features/mqtt/mqtt";
import { NowPlaying } from "../features/now-playing/now-playing";
import { Pairs } from "../features/pairs/pairs";
import { RoomSettings } from "../features/room-settings/room-settings";
import { RoutesFeature } from "../features/routes/routes-feature";
import { SpeakerControl } from "../features/speaker-control/speaker-control";
import { QuietHours } from "../features/timers/quiet-hours";
import { SleepTimers } from "../features/timers/sleep-timers";
import { Servers } from "../features/trust/servers";
import { VolumesFeature } from "../features/volumes/volumes-feature";

/** They start and are updated in this order, and close in the reverse. */
const FEATURES = {
  pairs: Pairs,
  quietHours: QuietHours,
  groups: GroupsFeature,
  roomSettings: RoomSettings,
  volumes: VolumesFeature,
  sleepTimers: SleepTimers,
  announcements: Announcements,
  eq: Equalizers,
  calibration: Calibration,
  routes: RoutesFeature,
  speakers: SpeakerControl,
  lineIns: LineIns,
  offers: Offers,
  lipSync: LipSync,
  mixer: DesktopMixer,
  nowPlaying: NowPlaying,
  trust: Servers,
  mqtt: Mqtt,
  amplifiers: Amplifiers,
  correction: Correction,
  doctor: DoctorFeature,
} satisfies Record<string, new (deps: FeatureDeps) => Feature>;

export type Features = { [Name in keyof typeof FEATURES]: InstanceType<(typeof FEATURES)[Name]> };

type AnyFeature = Features[keyof Features];
type AllOf<Union> = (Union extends unknown ? (part: Union) => void : never) extends (
  whole: infer Whole,
) => void
  ? Whole
  : never;

// These are put together from the list, so the compiler notices a command or a field that it lacks.
type FeatureHandlers = AllOf<AnyFeature["handlers"]>;
type FeatureState = AllOf<ReturnType<Extract<AnyFeature, { state(): unknown }>["state"]>>;

export function createFeatures(deps: FeatureDeps): Features {
  const made = Object.entries(FEATURES).map(([name, Class]) => [name, new Class(deps)]);
  return Object.fromEntries(made) as Features;
}

export function inOrder(features: Features): Feature[] {
  return Object.values(features);
}

export function handlersOf(features: Features): FeatureHandlers {
  return Object.assign({}, ...inOrder(features).map(({ handlers }) => handlers));
}

export function stateOf(features: Features): FeatureState & Pick<AppState, "notices"> {
  const all = inOrder(features);
  const notices = all.flatMap((feature) => feature.notices?.() ?? []);
  return Object.assign({ notices }, ...all.map((feature) => feature.state?.()));
}
