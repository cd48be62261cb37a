import type { GroupSinks } from "../groups/group-sinks";
import type { Groups } from "../groups/groups";
import type { DesktopMixer } from "../mixer/mixer";
import type { NowPlaying } from "../now-playing/now-playing";
import type { Backend } from "../outputs/backend";
import type { SoundServer } from "../outputs/sound-server";
import type { Pairs } from "../pairs/pairs";
import type { PlaybackStatus } from "../playback/contract";
import type { ClickTrack } from "../rooms/click-track";
import type { DeviceVolumes } from "../rooms/device-volumes";
import type { Rooms } from "../rooms/rooms";
import type { BridgeStatus } from "../sendspin/contract";
import type { Servers } from "../servers/servers";
import type { Stores } from "../settings/stores";
import type { Network } from "./network";

/** What the published state and the audio worker's config are derived from. */
export interface Parts {
  demo: boolean;
  stores: Stores;
  backend: Backend;
  server: SoundServer;
  rooms: Rooms;
  deviceVolumes: DeviceVolumes;
  clickTrack: ClickTrack;
  groups: Groups;
  groupSinks: GroupSinks;
  pairs: Pairs;
  mixer: DesktopMixer;
  nowPlaying: NowPlaying;
  servers: Servers;
  network: Network;
  /** The worker's latest reports. */
  bridges: Map<string, BridgeStatus>;
  playback: PlaybackStatus;
  /** The sinks whose sound leads back into a group. */
  feedingGroups: Set<string>;
}
