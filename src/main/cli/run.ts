// Starts the app from a terminal, with a window or without.

import { spawn } from "node:child_process";
import { once } from "node:events";
import type { AppState } from "../../shared/state";
import { isNothing } from "../../shared/words";
import { controlSocketPath } from "../base/folders";
import type { LaunchOptions } from "../base/launch-options";
import { log } from "../base/log";
import { QUIT_SIGNALS } from "../base/signals";
import { isRunning, showRunningInstance } from "../integrations/socket/control-client";
import { parseServerAddress } from "../sendspin/wire/address";
import { statusLines } from "./status-text";
import { showTrustPrompts } from "./trust-prompts";

function hasDisplay(): boolean {
  return (
    process.platform !== "linux" || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY)
  );
}

/** Why there is nothing to play to, or null if there is something. Looking leaves no file behind. */
async function outputProblem({ backend }: LaunchOptions): Promise<string | null> {
  const { backendProblem } = await import("../outputs/backend");
  const { noTraceVariables } = await import("../features/doctor/no-trace");
  const original = { ...process.env };
  const variables = noTraceVariables(original);
  Object.assign(process.env, variables);
  try {
    return await backendProblem({ env: process.env, backend });
  } finally {
    for (const name of Object.keys(variables)) {
      if (name in original) process.env[name] = original[name];
      else delete process.env[name];
    }
  }
}

async function runHeadless(options: LaunchOptions): Promise<void> {
  const { launch } = await import("../app/launch");
  const launching = launch(options, {});
  for (const signal of QUIT_SIGNALS) {
    process.on(signal, () => {
      launching
        .then((app) => (app === "already-running" ? undefined : app.close()))
        .catch(() => {});
    });
  }
  const app = await launching;
  if (app === "already-running") return;

  let shown = new Set<string>();
  const show = (state: AppState): void => {
    const lines = statusLines(state);
    for (const line of lines) if (!shown.has(line)) console.log(line);
    shown = new Set(lines);
  };
  show(app.state());
  app.subscribe(show);
  showTrustPrompts(app, console.log);
  await app.closed;
}

async function runWindow(options: LaunchOptions): Promise<void> {
  const { electronCommand, NoElectronError } = await import("../desktop/runtime");
  const command = await electronCommand(options).catch((error: unknown) => {
    if (!(error instanceof NoElectronError)) throw error;
    log(`${error.message}\nRunning without a window.`);
  });
  if (!command) return runHeadless({ ...options, headless: true });
  const electron = spawn(command.file, command.args, { env: command.env, stdio: "inherit" });
  for (const signal of QUIT_SIGNALS) process.on(signal, () => electron.kill(signal));
  await once(electron, "exit");
  process.exitCode = electron.exitCode ?? 1;
}

export async function run(asked: LaunchOptions, demoFallback: boolean): Promise<void> {
  if (asked.server !== undefined && !isNothing(asked.server)) parseServerAddress(asked.server);
  const socketPath = controlSocketPath(process.env);
  if (await isRunning(socketPath)) {
    return asked.tray ? undefined : showRunningInstance(socketPath, asked);
  }

  const problem = demoFallback && !asked.demo ? await outputProblem(asked) : null;
  if (problem) log(`${problem}. Running the demo instead.`);
  const headless = asked.headless || !hasDisplay();
  const options = { ...asked, headless, demo: asked.demo || problem !== null };
  await (headless ? runHeadless(options) : runWindow(options));
}
