import type { Reply } from "./commands";
import type { AppState } from "./state";

/** The running Roomtone, as the window and the integrations see it. */
export interface Roomtone {
  /** As last published. Reading it changes nothing. */
  state(): AppState;
  /** Calls back after each change. Returns the function that unsubscribes. */
  subscribe(listener: (state: AppState) => void): () => void;
  /** Validates and applies a command, and answers once the state shows it. Never rejects. */
  execute(command: unknown): Promise<Reply>;
  /** Says goodbye, saves and stops. May be called more than once. */
  close(): Promise<void>;
  /** Settles once the app has stopped, whoever asked for it. */
  closed: Promise<void>;
}
