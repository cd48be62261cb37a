// What waits for the user, in the words of a desktop notification.

import type { AppState } from "../../shared/state";

/** Names go in the title, because desktops read the body as markup. */
export interface TrustNotice {
  title: string;
  body: string;
}

/** By a key that lasts as long as the question. No code is in them: a lock screen would show it. */
export function trustNotices({ trust }: AppState): Map<string, TrustNotice> {
  const notices = new Map<string, TrustNotice>();
  for (const { id, name, access } of trust.servers) {
    if (access !== "asking") continue;
    notices.set(`ask ${id}`, {
      title: `${name} asks to play`,
      body: "Open Roomtone to allow or block it.",
    });
  }
  if (trust.olderServersWaiting.length > 0) {
    notices.set("older", {
      title: "An older server asks to play",
      body: "It cannot encrypt. Open Roomtone to decide.",
    });
  }
  for (const { room, roomName, serverId, serverName, locked } of trust.codeRequests) {
    notices.set(`code ${serverId} ${room} ${locked}`, {
      title: `${serverName} wants to pair with ${roomName}`,
      body: locked
        ? "Too many codes were tried. Open Roomtone to allow more."
        : "Open Roomtone to see the code.",
    });
  }
  return notices;
}
