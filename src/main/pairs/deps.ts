import type { FeatureDeps } from "../app/feature";

export type PairDeps = Pick<
  FeatureDeps,
  "env" | "settings" | "backend" | "server" | "rooms" | "askForTone" | "refreshOutputs" | "onChange"
>;
