// How soon the desktop app's rooms are up, and its memory while four play FLAC from a server.
// After a build: xvfb-run -a npx tsx bench/desktop.ts

import { spawn } from "node:child_process";
import { once } from "node:events";
import { cp, readdir, readFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { _electron } from "@playwright/test";
import { startReferenceServer } from "../e2e/support/reference-server";
import { cliFor } from "../e2e/support/roomtone";
import { startSoundServer } from "../e2e/support/sound-server";
import { desktopCommand } from "../e2e/window/desktop";

const SETTLE_MS = 15_000;
const LAUNCHES = 5;

/** Proportional set sizes of all the processes that run a program. */
async function reportMemory(title: string, program: string): Promise<void> {
  await delay(SETTLE_MS);
  const parts: [kind: string, megabytes: number][] = [];
  let inFiles = 0;
  for (const pid of (await readdir("/proc")).filter((name) => /^\d+$/.test(name))) {
    const line = await readFile(`/proc/${pid}/cmdline`, "utf8").catch(() => "");
    if (!line.startsWith(program)) continue;
    const rollup = await readFile(`/proc/${pid}/smaps_rollup`, "utf8");
    const megabytesOf = (field: string): number =>
      (Number(new RegExp(`^${field}: +(\\d+)`, "m").exec(rollup)?.[1]) * 1024) / 1e6;
    inFiles += megabytesOf("Pss_File");
    parts.push([/--type=([\w-]+)/.exec(line)?.[1] ?? "main", megabytesOf("Pss")]);
  }
  const total = parts.reduce((sum, [, megabytes]) => sum + megabytes, 0);
  const each = parts.map(([kind, megabytes]) => `${kind} ${megabytes.toFixed(0)}`).join(", ");
  console.log(`${title}: ${total.toFixed(0)} MB (${each}), ${inFiles.toFixed(0)} of it files`);
}

const [sound, server] = await Promise.all([startSoundServer("pulseaudio"), startReferenceServer()]);
try {
  await sound.addCard({ name: "card" });
  await sound.addFourPairs("card");
  const command = await desktopCommand(sound.env, { server: server.url, tray: true });
  const { args, env } = command;
  // A copy shares no pages with any other Electron that is running.
  const file = join(sound.directory, "electron", basename(command.file));
  await cp(dirname(command.file), dirname(file), { recursive: true });
  const cli = cliFor(env);
  const untilConnected = async (count: number): Promise<void> => {
    while (server.players().filter(({ connected }) => connected).length !== count) await delay(5);
  };

  const timesMs: number[] = [];
  while (timesMs.length < LAUNCHES) {
    const startedAtMs = performance.now();
    const exited = once(spawn(file, args, { env, stdio: "ignore" }), "exit");
    await untilConnected(4);
    timesMs.push(Math.round(performance.now() - startedAtMs));
    await cli.client.quit();
    await exited;
    await untilConnected(0);
  }
  console.log(`Launch to four rooms connected: ${timesMs.sort((a, b) => a - b).join(", ")} ms`);

  const electron = await _electron.launch({
    executablePath: file,
    args,
    env,
    chromiumSandbox: true,
  });
  try {
    while (server.players().filter(({ ready }) => ready).length < 4) await delay(20);
    await server.command("play noise");
    await reportMemory("Started in the tray", file);
    await cli.client.send({ type: "app/show" });
    await reportMemory("Window open", file);
    await electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0]?.close());
    await reportMemory("Window closed", file);
  } finally {
    await electron.close();
  }
} finally {
  await Promise.all([server.stop(), sound.stop()]);
}
