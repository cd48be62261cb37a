import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { recordFrom, type Recording } from "./recording";
import type { SoundServer } from "./sound-server";

const PLAYER = fileURLToPath(new URL("pipe-dac-player.mjs", import.meta.url));

/** A PulseAudio sink that holds 170 ms, and whose recording has each frame as it plays. */
export async function startPipeDac(server: SoundServer, name: string): Promise<Recording> {
  const fifo = join(server.directory, name);
  const format = ["format=float32le", "rate=48000", "channels=2"];
  await server.pactl(
    "load-module",
    "module-pipe-sink",
    `sink_name=${name}`,
    `file=${fifo}`,
    ...format,
  );
  const player = { program: process.execPath, args: [PLAYER, fifo], env: process.env };
  return recordFrom(player, name, 48_000, ["front-left", "front-right"]);
}
