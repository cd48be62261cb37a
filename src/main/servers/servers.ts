import type { TrustState } from "../../shared/servers";
import type { FeatureDeps } from "../app/feature";
import type { Handlers } from "../app/handlers";
import { UserError } from "../errors";
import type { BridgeEvent, TrustConfig } from "../sendspin/contract";

function refuse(): never {
  throw new UserError("Every server may play");
}

export class Servers {
  readonly handlers: Handlers<`trust/${string}`> = {
    "trust/mode": refuse,
    "trust/allow": refuse,
    "trust/block": refuse,
    "trust/forget": refuse,
    "trust/older-servers": refuse,
    "trust/offer-code": refuse,
    "trust/code/cancel": refuse,
    "trust/code/unlock": refuse,
    "trust/code/read": () => null,
  };
  constructor(private readonly deps: FeatureDeps) {}
  onBridgeEvent(_event: BridgeEvent): void {}
  config(): TrustConfig {
    return {};
  }
  state(): TrustState {
    return {
      mode: "anyone",
      olderServers: false,
      olderServersWaiting: [],
      offerCode: false,
      servers: [],
      codeRequests: [],
    };
  }
}
