import type { PlaybackStatus } from "../audio/contract/playback";
import type { FeatureDeps } from "../features/deps";
import type { BridgeStatus } from "../sendspin/contract";
import type { Stores } from "../settings/stores";
import type { Features } from "./features";
import type { Network } from "./network";

type Model =
  "backend" | "server" | "rooms" | "speakers" | "groups" | "groupSinks" | "deviceVolumes" | "gains";

/** What the published state and the audio worker's config are derived from. */
export interface Parts extends Pick<FeatureDeps, Model> {
  demo: boolean;
  stores: Stores;
  features: Features;
  network: Network;
  /** The worker's latest reports. */
  bridges: Map<string, BridgeStatus>;
  playback: PlaybackStatus;
  /** The sinks whose sound leads back into a group. */
  feedingGroups: Set<string>;
}
