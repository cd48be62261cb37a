import type { MixerState } from "../../shared/mixer";
import type { FeatureDeps } from "../app/feature";
import type { Handlers } from "../app/handlers";

export class DesktopMixer {
  readonly handlers = {} as Handlers<`mixer/${string}`>;
  constructor(private readonly deps: FeatureDeps) {}
  /** Call after every change, before the state is derived. */
  update(): void {}
  state(): MixerState {
    const layout = { order: [], pinned: [], hidden: [] };
    return { apps: [], remembered: [], outputs: [], inputs: [], cards: [], layout };
  }
  close(): void {}
}
