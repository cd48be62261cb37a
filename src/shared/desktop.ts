// Roomtone's place in the desktop session.

import * as z from "zod";
import { command } from "./command-schema";

export const desktopCommands = [
  command("desktop/start-at-login", { enabled: z.boolean() }),
  // It is no part of the state, because the desktop's own settings can change it at any time.
  command("desktop/start-at-login/read", {}),
] as const;

export interface DesktopAnswers {
  "desktop/start-at-login/read": { enabled: boolean };
}
