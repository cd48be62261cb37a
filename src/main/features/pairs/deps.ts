import type { FeatureDeps } from "../deps";

export interface PairDeps extends Pick<
  FeatureDeps,
  | "env"
  | "settings"
  | "server"
  | "rooms"
  | "groups"
  | "groupSinks"
  | "gains"
  | "askForTone"
  | "refreshOutputs"
  | "onChange"
> {
  backend: Pick<FeatureDeps["backend"], "portAudio" | "state">;
  deviceVolumes: Pick<FeatureDeps["deviceVolumes"], "arrivals">;
}
