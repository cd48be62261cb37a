import { homedir, tmpdir, userInfo } from "node:os";
import { isAbsolute, join } from "node:path";

/** The XDG specification says to ignore a path that is not absolute. */
function xdg(value: string | undefined): string | undefined {
  return value && isAbsolute(value) ? value : undefined;
}

export function settingsFolder(env: NodeJS.ProcessEnv): string {
  return join(xdg(env.XDG_CONFIG_HOME) ?? join(env.HOME ?? homedir(), ".config"), "roomtone");
}

export function controlSocketPath(env: NodeJS.ProcessEnv): string {
  const runtime = xdg(env.XDG_RUNTIME_DIR);
  const folder = runtime ? join(runtime, "roomtone") : join(tmpdir(), `roomtone-${userInfo().uid}`);
  return join(folder, "control.sock");
}

export function logFolder(env: NodeJS.ProcessEnv): string {
  return join(xdg(env.XDG_STATE_HOME) ?? join(env.HOME ?? homedir(), ".local/state"), "roomtone");
}
