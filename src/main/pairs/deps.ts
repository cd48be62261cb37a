import type { FeatureDeps } from "../app/feature";

export type PairDeps = Pick<FeatureDeps, "env" | "settings" | "server" | "rooms" | "onChange">;
