import { copyFile } from "node:fs/promises";
import { cliFor, BIN, type Cli } from "../../e2e/support/roomtone";
import type { RoomDetails } from "../../src/shared/room-settings";
import { until } from "../progress";
import { startSource, type Source } from "./source";
import type { Program, Stage } from "./stage";

export const HEADLESS = [process.execPath, BIN, "--headless"];

export type Instance = Cli & Program;

export interface InstanceOptions {
  /** Instances with different names share no XDG folder. */
  name?: string;
  /** The pairs that are its rooms. All by default. */
  pairs?: string[];
  /** Headless by default. */
  command?: string[];
  env?: NodeJS.ProcessEnv;
}

/** On a copy of Node: to share its pages with the benchmark would halve their weight in PSS. */
export async function headlessUnshared(stage: Stage): Promise<string[]> {
  await copyFile(process.execPath, stage.path("node"));
  return [stage.path("node"), BIN, "--headless"];
}

/** Starts a Roomtone that dials `url`, with every room at volume 100. */
export async function startInstance(
  stage: Stage,
  url: string,
  options: InstanceOptions = {},
): Promise<Instance> {
  const { name = "roomtone", pairs = stage.pairs, command = HEADLESS } = options;
  const env = {
    ...options.env,
    XDG_CONFIG_HOME: stage.folder(`${name}/config`),
    XDG_STATE_HOME: stage.folder(`${name}/state`),
    XDG_RUNTIME_DIR: stage.folder(`${name}/run`),
    PIPEWIRE_RUNTIME_DIR: stage.server.env.XDG_RUNTIME_DIR,
  };
  const program = stage.start([...command, "--no-mdns", "--port=0", `--server=${url}`], env);
  const cli = cliFor(env);
  await until("Roomtone's rooms", async () => {
    const rooms = (await cli.status().catch(() => null))?.rooms ?? [];
    return pairs.every((pair) => rooms.some(({ sink }) => sink === pair));
  });
  for (const { id, sink } of (await cli.status()).rooms) {
    if (pairs.includes(sink))
      await cli.client.send({ type: "volume/set", target: id, volume: 100 });
    else await cli.client.send({ type: "room/enable", room: id, enabled: false });
  }
  return { ...cli, ...program };
}

/** A server, and one Roomtone whose rooms are ready on it. */
export async function startConnected(
  stage: Stage,
  options: InstanceOptions & { ppm?: number } = {},
): Promise<{ source: Source; app: Instance }> {
  const source = await startSource(stage, { ppm: options.ppm });
  const app = await startInstance(stage, source.server.url, options);
  await source.untilReady((options.pairs ?? stage.pairs).length);
  return { source, app };
}

/** Roomtone's own account of a room. It explains a result, and never is one. */
export async function playbackOf(
  app: Instance,
  room: string,
): Promise<NonNullable<RoomDetails["playback"]>> {
  const { playback } = await app.client.send({ type: "room/details/read", room });
  if (!playback) throw new Error(`${room} is not playing.`);
  return playback;
}
