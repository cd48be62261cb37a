// Where Roomtone keeps things on each platform. The XDG variables hold on all of them.

import { createHash } from "node:crypto";
import { homedir, tmpdir, userInfo } from "node:os";
import { posix, win32 } from "node:path";

type Kind = "CONFIG" | "STATE" | "CACHE";

const UNDER_HOME: Record<"darwin" | "other", Record<Kind, string>> = {
  darwin: { CONFIG: "Library/Application Support", STATE: "Library/Logs", CACHE: "Library/Caches" },
  other: { CONFIG: ".config", STATE: ".local/state", CACHE: ".cache" },
};
/** In the local folder, not the roaming one: rooms and their keys belong to one computer. */
const ON_WINDOWS: Record<Kind, string> = { CONFIG: "Settings", STATE: "Logs", CACHE: "Cache" };
const PIPES = "\\\\.\\pipe\\";

/** The XDG specification says to ignore a path that is not absolute. */
function absolute(value: string | undefined, platform: NodeJS.Platform): string | undefined {
  return value && (platform === "win32" ? win32 : posix).isAbsolute(value) ? value : undefined;
}

function folderOf(kind: Kind, env: NodeJS.ProcessEnv, platform: NodeJS.Platform): string {
  const chosen = absolute(env[`XDG_${kind}_HOME`], platform);
  if (platform !== "win32") {
    const usual = UNDER_HOME[platform === "darwin" ? platform : "other"][kind];
    return posix.join(chosen ?? posix.join(env.HOME ?? homedir(), usual), "roomtone");
  }
  if (chosen) return win32.join(chosen, "roomtone");
  const local = absolute(env.LOCALAPPDATA, platform) ?? win32.join(homedir(), "AppData", "Local");
  return win32.join(local, "Roomtone", ON_WINDOWS[kind]);
}

export function settingsFolder(env: NodeJS.ProcessEnv, platform = process.platform): string {
  return folderOf("CONFIG", env, platform);
}

export function logFolder(env: NodeJS.ProcessEnv, platform = process.platform): string {
  return folderOf("STATE", env, platform);
}

export function cacheFolderOf(env: NodeJS.ProcessEnv, platform = process.platform): string {
  return folderOf("CACHE", env, platform);
}

export function controlSocketPath(env: NodeJS.ProcessEnv, platform = process.platform): string {
  if (platform === "win32") {
    // All users' pipes share one list of names.
    const owner = createHash("sha256").update(settingsFolder(env, platform).toLowerCase());
    return `${PIPES}roomtone-${owner.digest("hex").slice(0, 16)}`;
  }
  const runtime = absolute(env.XDG_RUNTIME_DIR, platform);
  const folder = runtime
    ? posix.join(runtime, "roomtone")
    : posix.join(tmpdir(), `roomtone-${userInfo().uid}`);
  return posix.join(folder, "control.sock");
}

/** A pipe has no folder and no mode, and goes with its process. */
export function isNamedPipe(path: string): boolean {
  return path.startsWith(PIPES);
}
