import { DEFAULT_CORRECTION } from "../../../shared/correction";
import type { Handlers } from "../../../shared/handlers";
import type { AppState } from "../../../shared/state";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";

/** The user's changes to the correction policy. */
export class Correction implements Feature {
  readonly handlers: Handlers<`correction/${string}`> = {
    "correction/set": ({ changes }) => void Object.assign(this.deps.settings.correction, changes),
    "correction/reset": () => void (this.deps.settings.correction = {}),
  };

  constructor(private readonly deps: FeatureDeps) {}

  state(): Pick<AppState, "correction"> {
    return { correction: { ...DEFAULT_CORRECTION, ...this.deps.settings.correction } };
  }
}
