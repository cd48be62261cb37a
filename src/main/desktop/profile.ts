import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { app } from "electron";
import { cacheFolder } from "./cache-folder";

/** Chromium's profile holds nothing worth keeping, so it stays out of the settings folder. */
export function placeProfile(temporary: boolean): void {
  const folder = temporary ? temporaryFolder() : join(cacheFolder(), "profile");
  mkdirSync(folder, { recursive: true });
  app.setPath("userData", folder);
  app.setPath("crashDumps", join(folder, "crashes"));
}

/**
 * Chromium still writes after the last line of JavaScript has run, so the folder is removed by a
 * process that waits for ours to end, by whatever cause: its input closes then.
 */
function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "roomtone-profile-"));
  spawn("sh", ["-c", 'read -r _; rm -rf -- "$1"', "sh", folder], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  }).unref();
  return folder;
}
