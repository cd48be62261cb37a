import type { CardState } from "../../shared/pairs";
import type { FeatureDeps } from "../app/feature";
import type { Handlers } from "../app/handlers";

export class Pairs {
  readonly handlers = {} as Handlers<`pair/${string}`>;
  constructor(private readonly deps: FeatureDeps) {}
  /** Call after every change, before the state is derived. */
  update(): void {}
  /** Settles once the stored pairs that can exist do. Never rejects. */
  async settle(): Promise<void> {}
  cards(): CardState[] {
    return [];
  }
  notices(): string[] {
    return [];
  }
  async close(): Promise<void> {}
}
