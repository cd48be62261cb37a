import type { MixerState } from "../../shared/mixer";
import type { FeatureDeps } from "../app/feature";
import type { Handlers } from "../app/handlers";

export class DesktopMixer {
  readonly handlers: Handlers<`mixer/${string}`> = {};
  constructor(private readonly deps: FeatureDeps) {}
  /** Call after every change, before the state is derived. */
  update(): void {}
  state(): MixerState {
    return {};
  }
  close(): void {}
}
