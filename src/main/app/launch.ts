import { dirname, join } from "node:path";
import { keepHeapSmall } from "../../native/heap";
import { PulseError } from "../../native/pulse/library";
import { parseCommand, type Command, type Reply } from "../../shared/commands";
import type { Handlers } from "../../shared/handlers";
import type { Roomtone } from "../../shared/roomtone";
import { messageOf, UserError } from "../base/errors";
import { controlSocketPath } from "../base/folders";
import { DEFAULT_PORT, type LaunchOptions } from "../base/launch-options";
import { log } from "../base/log";
import { keepAwake } from "../integrations/awake/keep-awake";
import { inhibitWithLogind } from "../integrations/awake/logind";
import { loginCommands } from "../integrations/login/start-at-login";
import { Mpris } from "../integrations/mpris/mpris";
import { showRunningInstance } from "../integrations/socket/control-client";
import { claimControlSocket } from "../integrations/socket/control-server";
import { Core } from "./core";

/** What the running app needs from the program around it. */
export interface Host {
  /** Absent when there is no window. */
  showWindow?: () => void;
}

interface Running {
  core: Core;
  stop(): Promise<void>;
}

async function start(options: LaunchOptions): Promise<Running> {
  if (options.demo) {
    if (options.backend === "portaudio") {
      throw new UserError("The demo has a sound server of its own, and cannot use PortAudio");
    }
    // The private server asks for no cookie, but libpulse would make one in the user's home. It
    // reads the environment of the process, so this also holds for the audio worker.
    process.env.PULSE_COOKIE = "/dev/zero";
    return (await import("./demo/demo")).startDemo(options);
  }
  const core = await Core.start({
    ...options,
    env: process.env,
    port: options.port ?? DEFAULT_PORT,
  });
  return { core, stop: () => core.close() };
}

function refusalOf(error: unknown): Reply {
  if (error instanceof UserError) return { ok: false, error: error.message };
  if (error instanceof PulseError) {
    return { ok: false, error: `The sound server refused: ${error.message}` };
  }
  log(error instanceof Error ? String(error.stack) : messageOf(error));
  return { ok: false, error: `Something went wrong: ${messageOf(error)}` };
}

/** If Roomtone is running already, shows its window instead. */
export async function launch(
  options: LaunchOptions,
  host: Host,
): Promise<Roomtone | "already-running"> {
  const socketPath = controlSocketPath(process.env);
  const control = await claimControlSocket(socketPath);
  if (!control) {
    if (!options.tray) await showRunningInstance(socketPath, options);
    return "already-running";
  }
  const running = await start(options).catch(async (error: unknown) => {
    await control.close();
    throw error;
  });
  const { core } = running;

  let closing = false;
  let beginClosing = (): void => {};
  const closed: Promise<void> = new Promise<void>((resolve) => (beginClosing = resolve))
    .then(async () => {
      allowSleep();
      await Promise.all([mpris?.close(), running.stop()]);
    })
    .finally(() => control.close());
  const close = (): Promise<void> => {
    closing = true;
    beginClosing();
    return closed;
  };

  const handlers: Handlers = {
    ...core.handlers,
    ...loginCommands(options.demo),
    "app/quit": () => void close(),
    "app/show": () => {
      if (!host.showWindow) throw new UserError("Roomtone is already running, without a window");
      host.showWindow();
    },
  };
  const execute = async (input: unknown): Promise<Reply> => {
    const parsed = parseCommand(input);
    if (!parsed.ok) return parsed;
    if (closing) return { ok: false, error: "Roomtone is quitting" };
    try {
      const handle = handlers[parsed.value.type] as (command: Command) => unknown;
      return { ok: true, value: await handle(parsed.value) };
    } catch (error) {
      return refusalOf(error);
    } finally {
      if (!parsed.value.type.endsWith("/read")) core.changed();
      // Whoever has the reply can read its effect, and a slider that is let go does not jump back.
      await core.published();
    }
  };

  const app: Roomtone = {
    state: () => core.state(),
    subscribe: (listener) => core.subscribe(listener),
    execute,
    close,
    closed,
  };
  const isLinux = process.platform === "linux";
  const canRaise = host.showWindow !== undefined;
  const artworkFolder = join(dirname(socketPath), "artwork");
  const mpris = isLinux ? new Mpris(app, { canRaise, artworkFolder }) : null;
  const allowSleep = keepAwake(app, isLinux && !options.demo ? [inhibitWithLogind] : []);
  core.parts.features.mqtt.serve(app);
  keepHeapSmall();
  control.serve(app);
  return app;
}
