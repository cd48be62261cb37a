// Drives the built `roomtone` command, as a user or a script would.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { controlSocketPath, settingsFolder } from "../../src/main/base/folders";
import { ControlClient } from "../../src/main/integrations/socket/control-client";
import type { AppState, GroupState, RoomState } from "../../src/shared/state";
import { NO_ALSA_DEVICES } from "./alsa";

export const BIN = fileURLToPath(new URL("../../dist/roomtone.js", import.meta.url));

export interface Outcome {
  code: number;
  stdout: string;
  stderr: string;
}

export interface Cli {
  /** Runs a command to its end, whatever its exit code. */
  attempt(this: void, ...args: string[]): Promise<Outcome>;
  /** Runs a command that must succeed, and gives what it printed. */
  run(this: void, ...args: string[]): Promise<string>;
  /** These ask over the control socket, which is quick enough to poll. */
  status(this: void): Promise<AppState>;
  /** By name or sink name. */
  room(this: void, reference: string): Promise<RoomState | undefined>;
  group(this: void, name: string): Promise<GroupState | undefined>;
  /** The settings file as it is on disk. */
  storedSettings(this: void): Promise<unknown>;
  client: ControlClient;
}

export interface Roomtone extends Cli {
  pid: number;
  /** All that it has printed, on either stream. */
  output(this: void): string;
  /** Settles with the exit code. */
  exited: Promise<number | null>;
  stop(this: void, signal?: NodeJS.Signals): Promise<number | null>;
}

function withoutDisplay(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return {
    ...process.env,
    DISPLAY: undefined,
    WAYLAND_DISPLAY: undefined,
    // With this, Node takes three times as long to start.
    NODE_EXTRA_CA_CERTS: undefined,
    ...NO_ALSA_DEVICES,
    ...env,
  };
}

export function cliFor(env: NodeJS.ProcessEnv): Cli {
  const client = new ControlClient(controlSocketPath(env));
  const attempt = (...args: string[]): Promise<Outcome> =>
    new Promise((resolve) => {
      execFile(
        process.execPath,
        [BIN, ...args],
        { env: withoutDisplay(env) },
        (error, stdout, stderr) =>
          resolve({ code: error ? Number(error.code ?? -1) : 0, stdout, stderr }),
      );
    });
  return {
    client,
    attempt,
    async run(...args) {
      const { code, stdout, stderr } = await attempt(...args);
      if (code !== 0) throw new Error(`roomtone ${args.join(" ")} failed: ${stderr}`);
      return stdout.trim();
    },
    storedSettings: async () =>
      JSON.parse(await readFile(join(settingsFolder(env), "settings.json"), "utf8")),
    status: () => client.status(),
    room: async (reference) =>
      (await client.status()).rooms.find(({ name, sink }) => [name, sink].includes(reference)),
    group: async (name) => (await client.status()).groups.find((group) => group.name === name),
  };
}

/** Starts it headless, on any free port and without mDNS unless `prefix` leads to a test network. */
export async function startRoomtone(
  env: NodeJS.ProcessEnv,
  options: { args?: string[]; prefix?: string[]; nodeArgs?: string[]; command?: string[] } = {},
): Promise<Roomtone> {
  const { args = [], prefix = [], nodeArgs = [] } = options;
  const { command = [process.execPath, ...nodeArgs, BIN] } = options;
  const flags = ["--headless", ...(prefix.length > 0 ? [] : ["--no-mdns", "--port=0"]), ...args];
  const [program, ...rest] = [...prefix, ...command, ...flags];
  const child = spawn(program as string, rest, { env: withoutDisplay(env) });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const exited = once(child, "close").then(() => child.exitCode);

  const cli = cliFor(env);
  while (!(await cli.status().catch(() => null))) {
    if (child.exitCode !== null) throw new Error(`Roomtone did not start: ${output}`);
    await delay(20);
  }
  return {
    ...cli,
    pid: child.pid as number,
    output: () => output,
    exited,
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return exited;
    },
  };
}
