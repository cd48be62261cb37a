// What a terminal says when a server needs the user.

import type { Roomtone } from "../../shared/roomtone";
import type { CodeRequestState } from "../../shared/servers";
import type { AppState } from "../../shared/state";
import { printable } from "./status-text";

/** Enough of a key that nobody can make another to match. */
const SHORT_ID_LENGTH = 16;

export function shortId({ id, encrypted }: { id: string; encrypted: boolean }): string {
  return encrypted ? id.slice(0, SHORT_ID_LENGTH) : id;
}

export function codeLine(request: CodeRequestState, code: string | null): string {
  const advice = request.locked
    ? "Too many codes were tried. To go on: roomtone servers unlock"
    : `Enter the code ${code} there.`;
  return printable(`${request.serverName} wants to pair with ${request.roomName}. ${advice}`);
}

/** They hold no secret. */
export function questionLines({ trust }: AppState): string[] {
  const asking = trust.servers.filter(({ access }) => access === "asking");
  return [
    ...asking.map((server) => {
      const id = shortId(server);
      const reference = id.startsWith("-") ? `-- ${id}` : id;
      return `${server.name} at ${server.address} asks to play. To let it: roomtone servers allow ${reference}`;
    }),
    ...trust.olderServersWaiting.map(
      (address) =>
        `An older server at ${address} cannot encrypt. To answer it: roomtone servers older on`,
    ),
  ].map(printable);
}

/**
 * Prints each question once. A code is printed only if `isTerminal`, because anything else may be
 * a log: then the line says how to ask for it.
 */
export function showTrustPrompts(
  app: Roomtone,
  print: (line: string) => void,
  isTerminal = Boolean(process.stdout.isTTY),
): void {
  let shown = new Set<string>();
  const showCode = async (request: CodeRequestState): Promise<void> => {
    const reply = await app.execute({ type: "trust/code/read", room: request.room });
    const code = reply.ok && typeof reply.value === "string" ? reply.value : null;
    if (!code && !request.locked) return;
    print(codeLine(request, isTerminal ? code : 'from "roomtone servers code"'));
  };
  const show = (state: AppState): void => {
    const lines = questionLines(state);
    const requests = state.trust.codeRequests;
    for (const line of lines) if (!shown.has(line)) print(line);
    for (const request of requests) if (!shown.has(request.id)) void showCode(request);
    shown = new Set([...lines, ...requests.map(({ id }) => id)]);
  };
  show(app.state());
  app.subscribe(show);
}
