import type { TrustState } from "../../shared/servers";
import type { FeatureDeps } from "../app/feature";
import type { Handlers } from "../app/handlers";
import type { BridgeEvent, TrustConfig } from "../sendspin/contract";

export class Servers {
  readonly handlers: Handlers<`trust/${string}`> = {};
  constructor(private readonly deps: FeatureDeps) {}
  onBridgeEvent(_event: BridgeEvent): void {}
  config(): TrustConfig {
    return {};
  }
  state(): TrustState {
    return {};
  }
}
