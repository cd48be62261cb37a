import type { AppState } from "../../shared/state";
import type { Questions } from "../audio/contract/messages";
import type { PlaybackStatus } from "../audio/contract/playback";
import type { BrokerLink } from "../integrations/switches/switch";
import type { Backend } from "../outputs/backend";
import type { SoundServer } from "../outputs/sound-server";
import type { BridgeCommand, BridgeStatus } from "../sendspin/contract";
import type { Settings } from "../settings/schema";
import type { Stores } from "../settings/stores";
import type { GroupSinks } from "./groups/group-sinks";
import type { Groups } from "./groups/groups";
import type { Rooms } from "./rooms/rooms";
import type { Routes } from "./routes/routes";
import type { Speakers } from "./speakers/speakers";
import type { DeviceVolumes } from "./volumes/device-volumes";
import type { Gains } from "./volumes/gains";

/** What the core lends to each feature. */
export interface FeatureDeps {
  /** Says where the user's config files are. The demo has its own. */
  env: NodeJS.ProcessEnv;
  /** Changed in place. It is saved after each command, and after `onChange`. */
  settings: Settings;
  keys: Stores["keys"];
  backend: Backend;
  server: SoundServer;
  rooms: Rooms;
  speakers: Speakers;
  groups: Groups;
  groupSinks: GroupSinks;
  deviceVolumes: DeviceVolumes;
  gains: Gains;
  routes: Routes;
  /** The latest report of each room that is a player, and of each offer. */
  bridges: ReadonlyMap<string, BridgeStatus>;
  /** The audio thread's latest report. */
  playback(): PlaybackStatus;
  commandBridge(command: BridgeCommand): void;
  askForDetails: Questions["details"];
  askToAnnounce: Questions["announce"];
  askForTone: Questions["tone"];
  /** The meters of these rooms, by id. */
  readPeaks(roomIds: string[]): Record<string, number>;
  /** Whether a sound in the room would have to wait for its amplifier. */
  isHeldBack(roomId: string): boolean;
  /** Throws a UserError unless one is connected. */
  broker(): BrokerLink;
  /** Finds the outputs again, at once. Through PortAudio they depend on the stored pairs. */
  refreshOutputs(): void;
  /** As last published. */
  state(): AppState;
  /** Settles once every change made so far has been published. */
  published(): Promise<void>;
  onChange(): void;
}
