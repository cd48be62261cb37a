// All that passes between the window and the main process: state one way, commands the other.

import type { AnswerTo, Command, Reply } from "./commands";
import type { Patch } from "./patch";

/** The window sends on it, with no payload, to ask for the state; the state comes back on it. */
export const STATE_CHANNEL = "roomtone:state";
export const COMMAND_CHANNEL = "roomtone:command";

/** What the preload script gives the page, as `window.roomtone`. */
export interface WindowApi {
  /** Calls back with the whole state, then with each change to it, for as long as the page lives. */
  watch(listener: (patch: Patch) => void): void;
  execute<Sent extends Command>(command: Sent): Promise<Reply<AnswerTo<Sent["type"]>>>;
}
