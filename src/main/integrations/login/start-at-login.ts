// The login file is the only record of this option.

import { mkdir, readFile, rm } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { fileURLToPath } from "node:url";
import type { Handlers } from "../../../shared/handlers";
import { codeOf, messageOf, UserError } from "../../base/errors";
import { ORDINARY_MODE, replaceFile } from "../../base/files";
import { isSwitchedOff } from "./autostart-entry";
import { loginFileOf } from "./login-files";

/** What starts this Roomtone. It names Node, which a login's PATH often lacks. */
function ownCommand(): string[] {
  // A Linux package's launcher names itself.
  if (process.env.ROOMTONE_COMMAND) return [process.env.ROOMTONE_COMMAND];
  const script = fileURLToPath(new URL("roomtone.js", import.meta.url));
  if (!process.versions.electron) return [process.execPath, script];
  // As Electron tells a package from a checkout.
  const isPackaged = basename(process.execPath, ".exe").toLowerCase() !== "electron";
  if (isPackaged) return [process.execPath];
  return [process.env.ROOMTONE_NODE ?? "node", script];
}

export async function startsAtLogin(): Promise<boolean> {
  const entry = await readFile(loginFileOf(process.env).path, "utf8").catch(() => null);
  return entry !== null && !isSwitchedOff(entry);
}

export async function setStartAtLogin(enabled: boolean): Promise<void> {
  const { path, textFor } = loginFileOf(process.env);
  try {
    if (!enabled) return await rm(path, { force: true });
    await mkdir(dirname(path), { recursive: true });
    await replaceFile(path, Buffer.from(textFor([...ownCommand(), "--tray"])), ORDINARY_MODE);
  } catch (error) {
    throw new UserError(`${path} cannot be changed (${codeOf(error) ?? messageOf(error)})`);
  }
}

export function loginCommands(demo: boolean): Handlers<`desktop/${string}`> {
  return {
    "desktop/start-at-login": ({ enabled }) => {
      if (demo) throw new UserError("The demo cannot change what starts at login");
      return setStartAtLogin(enabled);
    },
    "desktop/start-at-login/read": async () => ({ enabled: !demo && (await startsAtLogin()) }),
  };
}
