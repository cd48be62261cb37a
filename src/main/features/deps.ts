import type { AppState } from "../../shared/state";
import type { Questions } from "../audio/contract/messages";
import type { Backend } from "../outputs/backend";
import type { SoundServer } from "../outputs/sound-server";
import type { BridgeCommand, BridgeStatus } from "../sendspin/contract";
import type { Settings } from "../settings/schema";
import type { GroupSinks } from "./groups/group-sinks";
import type { Groups } from "./groups/groups";
import type { Rooms } from "./rooms/rooms";
import type { Routes } from "./routes/routes";
import type { DeviceVolumes } from "./volumes/device-volumes";
import type { Gains } from "./volumes/gains";

/** What the core lends to each feature. */
export interface FeatureDeps {
  /** Says where the user's config files are. The demo has its own. */
  env: NodeJS.ProcessEnv;
  /** Changed in place. It is saved after each command, and after `onChange`. */
  settings: Settings;
  backend: Backend;
  server: SoundServer;
  rooms: Rooms;
  groups: Groups;
  groupSinks: GroupSinks;
  deviceVolumes: DeviceVolumes;
  gains: Gains;
  routes: Routes;
  /** The latest report of each room that is a player. */
  bridges: ReadonlyMap<string, BridgeStatus>;
  commandBridge(command: BridgeCommand): void;
  askForDetails: Questions["details"];
  askForTone: Questions["tone"];
  /** Finds the outputs again, at once. Through PortAudio they depend on the stored pairs. */
  refreshOutputs(): void;
  /** As last published. */
  state(): AppState;
  /** Settles once every change made so far has been published. */
  published(): Promise<void>;
  onChange(): void;
}
