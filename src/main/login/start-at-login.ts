// The autostart entry is the only record of this option.

import { mkdir, readFile, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Handlers } from "../app/handlers";
import { codeOf, messageOf, UserError } from "../errors";
import { ORDINARY_MODE, replaceFile } from "../settings/files";
import { settingsFolder } from "../settings/folders";
import { autostartEntry, isSwitchedOff } from "./autostart-entry";

function entryPath(): string {
  return join(dirname(settingsFolder(process.env)), "autostart", "roomtone.desktop");
}

/** What starts this Roomtone. It names Node, which a login's PATH often lacks. */
function ownCommand(): string[] {
  const script = fileURLToPath(new URL("roomtone.js", import.meta.url));
  if (!process.versions.electron) return [process.execPath, script];
  // As Electron tells a package from a checkout.
  const isPackaged = basename(process.execPath) !== "electron";
  if (isPackaged) return [process.env.APPIMAGE ?? process.execPath];
  return [process.env.ROOMTONE_NODE ?? "node", script];
}

export async function startsAtLogin(): Promise<boolean> {
  const entry = await readFile(entryPath(), "utf8").catch(() => null);
  return entry !== null && !isSwitchedOff(entry);
}

export async function setStartAtLogin(enabled: boolean): Promise<void> {
  const path = entryPath();
  try {
    if (!enabled) return await rm(path, { force: true });
    await mkdir(dirname(path), { recursive: true });
    await replaceFile(
      path,
      Buffer.from(autostartEntry([...ownCommand(), "--tray"])),
      ORDINARY_MODE,
    );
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
