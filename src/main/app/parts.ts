import type { PlaybackStatus } from "../audio/contract/playback";
import type { GroupSinks } from "../features/groups/group-sinks";
import type { Groups } from "../features/groups/groups";
import type { DesktopMixer } from "../features/mixer/mixer";
import type { NowPlaying } from "../features/now-playing/now-playing";
import type { Pairs } from "../features/pairs/pairs";
import type { ClickTrack } from "../features/room-settings/click-track";
import type { DeviceVolumes } from "../features/room-settings/device-volumes";
import type { Rooms } from "../features/rooms/rooms";
import type { Servers } from "../features/trust/servers";
import type { Backend } from "../outputs/backend";
import type { SoundServer } from "../outputs/sound-server";
import type { BridgeStatus } from "../sendspin/contract";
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
