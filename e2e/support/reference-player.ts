// PyPI's `sendspin` as a speaker. 9.0.0 speaks Sendspin 1.0 with ChaChaPoly, and 7.5.0 cleartext.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { referencePlayerPython } from "../../scripts/setup/python";
import type { SoundServer } from "./sound-server";

export const RELEASES = ["9.0.0", "7.5.0"] as const;

export interface PlayerOptions {
  release: (typeof RELEASES)[number];
  name: string;
  sink: string;
  /** With a port it advertises itself, so that takes the `prefix` of a test network's host. */
  reach: { url: string } | { port: number; prefix: string[] };
  args?: string[];
}

export interface ReferencePlayerProcess {
  pid: number;
  /** All that it has logged. */
  output(this: void): string;
  kill(this: void): Promise<void>;
}

/** One of the same name on the same sound server has the same keys and settings. */
export async function startReferencePlayer(
  server: SoundServer,
  options: PlayerOptions,
): Promise<ReferencePlayerProcess> {
  const { release, name, sink, reach, args = [] } = options;
  const folder = join(server.directory, `player-${name}`);
  mkdirSync(folder, { recursive: true });
  const [program, ...rest] = [
    ...("prefix" in reach ? reach.prefix : []),
    join(dirname(await referencePlayerPython(release)), "sendspin"),
    "daemon",
    "url" in reach ? `--url=${reach.url}` : `--port=${reach.port}`,
    ...(release === "7.5.0" ? [`--id=${name}`] : []),
    `--name=${name}`,
    `--settings-dir=${folder}`,
    "--audio-device=pulse",
    "--hardware-volume=false",
    "--disable-mpris",
    ...args,
  ];
  // Idle BLAS threads spin, and would disturb the timing that tests measure.
  const env = { ...process.env, ...server.playerEnv, PULSE_SINK: sink, OPENBLAS_NUM_THREADS: "1" };
  const child = spawn(program as string, rest, { env });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const closed = once(child, "close");
  return {
    pid: child.pid as number,
    output: () => output,
    async kill() {
      child.kill("SIGKILL");
      await closed;
    },
  };
}
