// All that passes between the window and the main process: state one way, commands the other.

import type { AnswerTo, Command, Reply } from "./commands";
import type { AppState } from "./state";

/** The window sends on it, with no payload, to ask for the state; the state comes back on it. */
export const STATE_CHANNEL = "roomtone:state";
export const COMMAND_CHANNEL = "roomtone:command";

/** What the preload script gives the page, as `window.roomtone`. */
export interface WindowApi {
  /** Calls back with the present state, then after each change, for as long as the page lives. */
  watch(listener: (state: AppState) => void): void;
  execute<Sent extends Command>(command: Sent): Promise<Reply<AnswerTo<Sent["type"]>>>;
}
