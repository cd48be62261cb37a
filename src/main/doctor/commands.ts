import type { FeatureDeps } from "../app/feature";
import type { Handlers } from "../app/handlers";

export function doctorCommands(
  _deps: FeatureDeps,
): Handlers<`${"doctor" | "sound-settings"}/${string}`> {
  return {};
}
