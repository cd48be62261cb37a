import { expect, it, vi } from "vitest";
import type { Roomtone } from "../../shared/roomtone";
import type { AppState } from "../../shared/state";
import { showTrustPrompts } from "./trust-prompts";

const STATE = {
  trust: {
    servers: [],
    olderServersWaiting: [],
    callWithoutRoom: null,
    codeRequests: [{ id: "1", room: "den", roomName: "Den", serverName: "Music", locked: false }],
  },
} as unknown as AppState;

it.each([
  ["shows it to a terminal", true, "123-456"],
  ["keeps it out of a log", false, 'from "roomtone servers code"'],
])("tells of a code once, and %s", async (_where, isTerminal, shown) => {
  const print = vi.fn();
  const app: Roomtone = {
    state: () => STATE,
    subscribe: (listener) => (listener(STATE), () => {}),
    execute: async () => ({ ok: true, value: "123-456" }),
    close: async () => {},
    closed: Promise.resolve(),
  };
  showTrustPrompts(app, print, isTerminal);
  await expect
    .poll(() => print.mock.calls)
    .toEqual([[`Music wants to pair with Den. Enter the code ${shown} there.`]]);
});
