// The entry of Electron's main process.

import { app as electron } from "electron";
import { launch, type App } from "../app/launch";
import { UserError } from "../errors";
import { fromFlags } from "./flags";
import { serveIpc } from "./ipc";
import { registerPageScheme } from "./page";
import { placeProfile } from "./profile";
import { MainWindow } from "./window";

/** Every way to quit goes through the core's goodbye, also while it is still starting. */
function closeOnQuit(launching: Promise<App | "already-running">): void {
  const close = (): void => {
    launching.then((core) => (core === "already-running" ? undefined : core.close())).catch(fail);
  };
  electron.on("before-quit", (event) => {
    event.preventDefault();
    close();
  });
  electron.on("window-all-closed", close);
  // Only once Electron is ready, to replace Chromium's handlers: they die of a second signal, and
  // Ctrl+C sends two, one from the terminal and one from the launcher.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, close);
}

async function run(): Promise<void> {
  const options = fromFlags(process.argv.slice(1));
  // Electron reads these settings once, so they come before the first `await`.
  placeProfile(options.demo);
  registerPageScheme();
  electron.commandLine.appendSwitch("disable-background-networking");
  await electron.whenReady();

  const window = new MainWindow();
  const launching = launch(options, { showWindow: () => window.raise() });
  closeOnQuit(launching);
  const core = await launching;
  if (core === "already-running") return;
  serveIpc(core);
  window.open();
  await core.closed;
}

let failed = false;

function fail(error: unknown): void {
  if (failed) return;
  failed = true;
  console.error(error instanceof UserError ? error.message : error);
  electron.exit(1);
}

// No top-level `await`: Electron does not get ready until this module has finished loading.
run().then(() => electron.exit(0), fail);
