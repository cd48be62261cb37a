import { isAbsolute, join } from "node:path";
import { UserError } from "../../base/errors";

/** The folders that were fixed when the sound servers were built. */
export interface SystemFolders {
  etc: string;
  share: string;
}

export const SYSTEM_FOLDERS: SystemFolders = { etc: "/etc", share: "/usr/share" };

export function homeFolder(env: NodeJS.ProcessEnv): string {
  if (env.HOME && isAbsolute(env.HOME)) return env.HOME;
  throw new UserError("HOME is not set, so there is no telling where your sound settings are");
}

export function configHome(env: NodeJS.ProcessEnv): string {
  const chosen = env.XDG_CONFIG_HOME;
  return chosen && isAbsolute(chosen) ? chosen : join(homeFolder(env), ".config");
}
