// What every install must do: play a server's stream in four rooms, as its own command sets them.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFailed, onTestFinished, vi } from "vitest";
import type { AppState } from "../../src/shared/state";
import {
  isCleanTone,
  isSilent,
  peakAt,
  ROOMS,
  startHouse,
  withRecording,
  type Control,
} from "../support/house";
import { peakDb, skew, tone } from "../support/measure";
import type { Recording } from "../support/recording";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import type { SoundServer } from "../support/sound-server";
import { sh, type Shell } from "./shell";

/** Each decoder is a file of its own, which a package could lack. */
const SETTINGS = [
  { room: "Front", volume: 80, codec: "flac" },
  { room: "Rear", volume: 60, codec: "pcm" },
  { room: "Centre", volume: 40, codec: "flac" },
  { room: "Side", volume: 20, codec: "opus" },
];

/** Long enough for a first window to fetch its Electron. */
const START_WITHIN_MS = 480_000;

export interface Job {
  /** The installed command, as the user types it. */
  command?: string;
  flags?: string[];
  /** Each room is then a device of its own, not locked to the others, with Roomtone's own gain. */
  throughPortAudio?: boolean;
  shellFor(server: SoundServer): Shell;
  /** Called while the rooms play, with the process that was started. */
  meanwhile?(pid: number): Promise<void>;
}

/** Gives all that Roomtone printed. */
export async function runMainJob(job: Job): Promise<string> {
  const { command = "roomtone", flags = [] } = job;
  const [{ server }, reference] = await Promise.all([
    startHouse("pulseaudio", "7.1"),
    // A clock that runs fast needs the resampler.
    startReferenceServer({ ppm: 100 }),
  ]);
  onTestFinished(async () => {
    await Promise.all([reference.stop(), server.stop()]);
  });
  const shell = job.shellFor(server);
  const roomtone = (...args: string[]): Promise<string> => sh(shell, command, ...args);

  const launch = [command, ...flags, "--no-mdns", "--port=0", `--server=${reference.url}`];
  const [program = "", ...args] = [...(shell.prefix ?? []), ...launch];
  const app = spawn(program, args, { cwd: shell.cwd, env: shell.env, detached: true });
  let output = "";
  for (const stream of [app.stdout, app.stderr]) stream.on("data", (text) => (output += text));
  const exited = once(app, "exit");
  const isRunning = (): boolean => app.exitCode === null && app.signalCode === null;
  onTestFailed(() => console.error(output));
  onTestFinished(() => {
    if (isRunning()) process.kill(-Number(app.pid), "SIGKILL");
  });

  const allReady = (): boolean => reference.players().filter(({ ready }) => ready).length === 4;
  await vi.waitUntil(() => allReady() || !isRunning(), { timeout: START_WITHIN_MS });
  expect(isRunning(), output).toBe(true);

  for (const { room, volume } of SETTINGS) await roomtone("volume", room, String(volume));
  await withRecording(server, "card", async (recording) => {
    if (!job.throughPortAudio) await hearNoiseInSync(reference, recording);
    await hearEachCodec(reference, recording, job.throughPortAudio ? "app" : "device");
    const { rooms } = JSON.parse(await roomtone("status", "--json")) as AppState;
    for (const { room, volume, codec } of SETTINGS) {
      const state = rooms.find(({ name }) => name === room);
      expect(state).toMatchObject({ volume, activity: "playing", streamFormat: { codec } });
    }
    await job.meanwhile?.(Number(app.pid));
    await roomtone("quit");
    await recording.until((window) => window.every(isSilent));
  });
  expect(await exited).toEqual([0, null]);
  expect(reference.nonCompliance).toEqual([]);
  return output;
}

async function hearNoiseInSync(reference: ReferenceServer, recording: Recording): Promise<void> {
  await reference.command(`play noise ${ROOMS.join(" ")}`);
  await recording.until((window) => !window.some(isSilent));
  const audio = await recording.take(1);
  for (const channel of [2, 4, 6]) {
    expect(skew(audio[0]!, audio[channel]!, recording.rate).p95Us).toBeLessThan(21);
  }
  await reference.command("stop");
}

async function hearEachCodec(
  reference: ReferenceServer,
  recording: Recording,
  control: Control,
): Promise<void> {
  for (const { room, codec } of SETTINGS)
    await reference.command(`format ${room} ${codec} 48000 16`);
  await reference.command(`play sine ${ROOMS.join(" ")}`);
  const isRight = (samples: Float32Array, { volume, codec }: (typeof SETTINGS)[number]): boolean =>
    Math.abs(peakDb(samples) - peakAt(volume, control)) < 0.5 &&
    Math.abs(tone(samples, recording.rate).frequencyHz - 997) < 1 &&
    (codec === "opus" || isCleanTone(samples));
  await recording.until(
    (second) => SETTINGS.every((setting, index) => isRight(second[2 * index]!, setting)),
    30_000,
    1,
  );
}
