import type { PlaybackStatus } from "../audio/contract/playback";
import type { GroupSinks } from "../features/groups/group-sinks";
import type { Groups } from "../features/groups/groups";
import type { Rooms } from "../features/rooms/rooms";
import type { Backend } from "../outputs/backend";
import type { SoundServer } from "../outputs/sound-server";
import type { BridgeStatus } from "../sendspin/contract";
import type { Stores } from "../settings/stores";
import type { Features } from "./features";
import type { Network } from "./network";

/** What the published state and the audio worker's config are derived from. */
export interface Parts {
  demo: boolean;
  stores: Stores;
  backend: Backend;
  server: SoundServer;
  rooms: Rooms;
  groups: Groups;
  groupSinks: GroupSinks;
  features: Features;
  network: Network;
  /** The worker's latest reports. */
  bridges: Map<string, BridgeStatus>;
  playback: PlaybackStatus;
  /** The sinks whose sound leads back into a group. */
  feedingGroups: Set<string>;
}
