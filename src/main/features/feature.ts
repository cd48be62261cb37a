import type { Handlers } from "../../shared/handlers";
import type { AppState } from "../../shared/state";
import type { AudioEvent } from "../audio/contract/messages";

/** Something that the user can do. `app/features.ts` lists them all, and the core calls these. */
export interface Feature {
  readonly handlers: Partial<Handlers>;
  /** Once at launch, after the first attempt to reach a sound server. */
  start?(): Promise<void>;
  /** After every change, before the state is derived. This is where the sound server is written to. */
  update?(): void;
  /** Its own fields of the published state. It changes nothing. */
  state?(): Partial<AppState>;
  /** What has gone wrong, as sentences for the user. */
  notices?(): string[];
  /** After a state that differs from the last has been published. */
  onState?(state: AppState): void;
  onAudioEvent?(event: AudioEvent): void;
  close?(): void | Promise<void>;
}
