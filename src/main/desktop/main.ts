// The entry of Electron's main process.

import { app as electron } from "electron";
import type { Roomtone } from "../../shared/roomtone";
import { launch } from "../app/launch";
import { UserError } from "../base/errors";
import { QUIT_SIGNALS } from "../base/signals";
import { trimChromium } from "./chromium";
import { fromFlags } from "./flags";
import { registerPageScheme } from "./page";
import { placeProfile } from "./profile";
import { Shell } from "./shell";
import { openDesktopStore } from "./store";

let shell: Shell | undefined;
let wantsWindow = false;
let failed = false;

function showWindow(): void {
  wantsWindow = true;
  shell?.showWindow();
}

/** Every way to quit goes through the core's goodbye, also while it is still starting. */
function closeOnQuit(launching: Promise<Roomtone | "already-running">): void {
  const close = (): void => {
    launching.then((core) => (core === "already-running" ? undefined : core.close())).catch(fail);
  };
  const takeSignals = (): void => {
    for (const signal of QUIT_SIGNALS) process.removeAllListeners(signal).on(signal, close);
  };
  electron.on("before-quit", (event) => {
    event.preventDefault();
    close();
  });
  // Without a listener, Electron quits with its last window.
  electron.on("window-all-closed", () => {});
  takeSignals();
  // Again, to replace Chromium's handlers: they die of a second signal, and Ctrl+C sends two, one
  // from the terminal and one from the launcher.
  electron.once("ready", takeSignals);
}

async function runShell(core: Roomtone): Promise<void> {
  const [store] = await Promise.all([openDesktopStore(core.state().demo), electron.whenReady()]);
  shell = new Shell(core, store);
  if (wantsWindow) shell.showWindow();
  await core.closed.finally(store.flush);
  shell.close();
}

async function start(): Promise<void> {
  const options = fromFlags(process.argv.slice(1));
  placeProfile(options.demo);
  registerPageScheme();
  trimChromium();
  wantsWindow = !options.tray;

  const launching = launch(options, { showWindow });
  closeOnQuit(launching);
  const core = await launching;
  if (core === "already-running") return electron.exit(0);
  runShell(core).then(() => electron.exit(0), fail);
}

function fail(error: unknown): void {
  if (failed) return;
  failed = true;
  console.error(error instanceof UserError ? error.message : error);
  electron.exit(1);
}

// Chromium starts only once this module has loaded. So the rooms come first, and nothing that is
// awaited here may wait for Electron to be ready.
await start().catch(fail);
