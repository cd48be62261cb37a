import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { app } from "electron";
import { cacheFolder } from "./cache-folder";

const REMOVE_AFTER_EXIT = `
read -r _
for _ in $(seq 250); do kill -0 "$1" || break; sleep 0.02; done
rm -rf -- "$2"`;

/** Chromium's profile holds nothing worth keeping, so it stays out of the settings folder. */
export function placeProfile(temporary: boolean): void {
  const folder = temporary ? temporaryFolder() : join(cacheFolder(), "profile");
  mkdirSync(folder, { recursive: true });
  app.setPath("userData", folder);
  app.setPath("crashDumps", join(folder, "crashes"));
}

/**
 * Chromium still writes after the last line of JavaScript has run, so the folder is removed by a
 * process that outlives ours. Its input closes when Node stops, for whatever cause.
 */
function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "roomtone-profile-"));
  spawn("sh", ["-c", REMOVE_AFTER_EXIT, "sh", String(process.pid), folder], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  })
    // Windows has no such shell, and clears its temporary folder itself.
    .on("error", () => {})
    .unref();
  return folder;
}
