import type { NowPlayingState } from "../../shared/now-playing";
import type { FeatureDeps } from "../app/feature";
import type { Handlers } from "../app/handlers";
import type { BridgeEvent } from "../sendspin/contract";

export class NowPlaying {
  readonly handlers: Handlers<`transport/${string}`> = {};
  constructor(private readonly deps: FeatureDeps) {}
  onBridgeEvent(_event: BridgeEvent): void {}
  state(): NowPlayingState[] {
    return [];
  }
  close(): void {}
}
