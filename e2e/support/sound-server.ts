import { execFile, spawn, type ChildProcess } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { promisify } from "node:util";
import {
  startPrivateServer,
  type PrivateServer,
  type PrivateServerOptions,
  type ServerKind,
} from "../../src/main/app/demo/private-server";
import { SEVEN_ONE, STEREO } from "./channel-maps";
import { play, playSamples, samplesOf, type Playback, type Signal } from "./sound-server-playback";

export { noise, sine, type Playback, type Signal } from "./sound-server-playback";

export const SOUND_SERVERS: readonly ServerKind[] = ["pulseaudio", "pipewire"];

const FEED_SECONDS = 14;
const TIMEOUT_MS = 15_000;

export interface CardOptions {
  name: string;
  /** Positions as PulseAudio spells them. By default 7.1, in the order of the four pairs. */
  channelMap?: readonly string[];
  rate?: number;
  format?: string;
  properties?: Record<string, string>;
}

export interface PairOptions {
  name: string;
  master: string;
  /** The master's positions: two, or one for mono. */
  channels: readonly string[];
  properties?: Record<string, string>;
}

export interface AddedSink {
  name: string;
  remove(this: void): Promise<void>;
}

export interface AddedInput extends AddedSink {
  /** Feeds it one second of each channel, over and over. */
  feed(this: void, channels: Signal["sampleAt"][]): Playback;
}

export interface SoundServer extends PrivateServer {
  /**
   * `env` for a program that plays, which then shares no memory with the server. PulseAudio 16 can
   * abort when a client leaves while a recording or a remap still holds a block of that memory.
   */
  readonly playerEnv: Record<string, string>;
  pactl(this: void, ...args: string[]): Promise<string>;
  /** Runs another client of this server, such as `pw-cli`, and gives what it printed. */
  run(this: void, program: string, ...args: string[]): Promise<string>;
  /** Starts a client that lasts until `stop`, or until the server is stopped. */
  launch(this: void, program: string, ...args: string[]): { stop(this: void): void };
  /** Older than 1.0, as on Debian 12. */
  isEarlyPipeWire(this: void): Promise<boolean>;
  sinkNames(this: void): Promise<string[]>;
  /** A null sink that stands in for a sound card. */
  addCard(this: void, options: CardOptions): Promise<AddedSink>;
  /** A source that hears the null sink `<name>_wires`. */
  addInput(this: void, options: CardOptions): Promise<AddedInput>;
  addPair(this: void, options: PairOptions): Promise<AddedSink>;
  /** `pair1` to `pair4`, on channels 0-1, 2-3, 4-5 and 6-7 of a default card. */
  addFourPairs(this: void, master: string): Promise<AddedSink[]>;
  /** Plays as any other program would. A null sink name means the default one. */
  paplay(this: void, sink: string | null, signal: Signal): Playback;
}

export function pactlFor(serverEnv: NodeJS.ProcessEnv): SoundServer["pactl"] {
  const env = { ...process.env, ...serverEnv, LC_ALL: "C.UTF-8" };
  return async (...args) => {
    const { stdout } = await promisify(execFile)("pactl", args, { env, timeout: TIMEOUT_MS });
    return stdout.trim();
  };
}

/** A private server with no sinks of ours yet, and the tools to furnish it. */
export async function startSoundServer(
  kind: ServerKind,
  options: Omit<PrivateServerOptions, "kind"> = {},
): Promise<SoundServer> {
  const server = await startPrivateServer({ ...options, kind });
  const playerEnv = { ...server.env, PULSE_CLIENTCONFIG: join(server.directory, "player.conf") };
  writeFileSync(playerEnv.PULSE_CLIENTCONFIG, "enable-shm = no\nautospawn = no\n");
  const env = { ...process.env, ...playerEnv, LC_ALL: "C.UTF-8" };
  const playbacks: Playback[] = [];
  const clients: ChildProcess[] = [];

  const plainPactl = pactlFor(server.env);
  const pactl: SoundServer["pactl"] = (...args) =>
    plainPactl(...args).catch((cause: unknown) => {
      const failure = server.failure();
      throw failure ? new Error(failure, { cause }) : cause;
    });

  async function sinkNames(): Promise<string[]> {
    const lines = (await pactl("list", "short", "sinks")).split("\n");
    return lines.flatMap((line) => line.split("\t")[1] ?? []);
  }

  async function addSink(module: string, name: string, args: string[]): Promise<AddedSink> {
    const index = await pactl("load-module", module, `sink_name=${name}`, ...args);
    await waitFor(`sink ${name}`, async () => (await sinkNames()).includes(name));
    return {
      name,
      async remove() {
        await pactl("unload-module", index);
        await waitFor(`${name} to go`, async () => !(await sinkNames()).includes(name));
      },
    };
  }

  function addCard(card: CardOptions): Promise<AddedSink> {
    const { channelMap = SEVEN_ONE, rate = 48_000, format = "float32le" } = card;
    return addSink("module-null-sink", card.name, [
      `rate=${rate}`,
      `format=${format}`,
      `channels=${channelMap.length}`,
      `channel_map=${channelMap.join(",")}`,
      // A monitor cannot take back audio that the sink rewinds.
      ...(kind === "pulseaudio" ? ["norewinds=1"] : []),
      ...propertyArguments(card.properties),
    ]);
  }

  async function addInput(options: CardOptions): Promise<AddedInput> {
    const { name, channelMap = STEREO, rate = 48_000 } = options;
    const wires = await addCard({ ...options, channelMap, name: `${name}_wires` });
    const [channels, map] = [channelMap.length, channelMap.join(",")];
    const index = await pactl(
      "load-module",
      "module-remap-source",
      ...[`source_name=${name}`, `master=${wires.name}.monitor`, `channels=${channels}`],
      ...[`channel_map=${map}`, `master_channel_map=${map}`, "remix=no"],
      `source_properties=device.description=${name}`,
    );
    return {
      name,
      async remove() {
        await pactl("unload-module", index);
        await wires.remove();
      },
      feed(signals) {
        const second = samplesOf(signals, rate);
        const layout = [`--channels=${channels}`, `--channel-map=${map}`, "--no-remix"];
        const args = [`--device=${wires.name}`, `--rate=${rate}`, ...layout];
        const pieces = Array.from({ length: FEED_SECONDS }, () => second);
        const playback = playSamples(env, args, pieces);
        playbacks.push(playback);
        return playback;
      },
    };
  }

  function addPair({ name, master, channels, properties }: PairOptions): Promise<AddedSink> {
    return addSink("module-remap-sink", name, [
      `master=${master}`,
      `channels=${channels.length}`,
      `master_channel_map=${channels.join(",")}`,
      `channel_map=${channels.length === 1 ? "mono" : STEREO.join(",")}`,
      "remix=no",
      ...propertyArguments(properties),
    ]);
  }

  /** PipeWire answers before WirePlumber is up, but has a default sink only afterwards. */
  async function sessionManagerUp(): Promise<void> {
    if (kind !== "pipewire") return;
    await waitFor("WirePlumber", async () => {
      const sink = await pactl("get-default-sink").catch(() => "");
      return (await sinkNames()).includes(sink);
    });
  }

  await sessionManagerUp().catch(async (error: unknown) => {
    await server.stop();
    throw error;
  });

  return {
    ...server,
    playerEnv,
    pactl,
    async run(program, ...args) {
      const { stdout } = await promisify(execFile)(program, args, { env, timeout: TIMEOUT_MS });
      return stdout.trim();
    },
    launch(program, ...args) {
      const client = spawn(program, args, { env, stdio: ["pipe", "ignore", "ignore"] });
      clients.push(client);
      return { stop: () => void client.kill() };
    },
    isEarlyPipeWire: async () => (await pactl("info")).includes("PipeWire 0."),
    sinkNames,
    addCard,
    addInput,
    addPair,
    async addFourPairs(master) {
      const pairs: AddedSink[] = [];
      for (const index of [0, 1, 2, 3]) {
        const channels = SEVEN_ONE.slice(2 * index, 2 * index + 2);
        pairs.push(await addPair({ name: `pair${index + 1}`, master, channels }));
      }
      return pairs;
    },
    paplay(sink, signal) {
      const playback = play(env, sink, signal);
      playbacks.push(playback);
      return playback;
    },
    async restart() {
      await server.restart();
      await sessionManagerUp();
    },
    async stop() {
      // A test that this has failed may have noticed only that its sinks were gone.
      const failure = server.failure();
      if (failure) console.warn(failure);
      for (const client of clients) client.kill("SIGKILL");
      await Promise.all(playbacks.map((playback) => playback.stop()));
      await server.stop();
    },
  };
}

/** Both servers keep spaces only when the list and each value are quoted. */
function propertyArguments(properties: Record<string, string> = {}): string[] {
  const pairs = Object.entries(properties).map(([key, value]) => {
    if (/["'\\]/.test(value)) throw new Error(`Cannot quote ${key} alike for both servers.`);
    return `${key}="${value}"`;
  });
  return pairs.length > 0 ? [`sink_properties='${pairs.join(" ")}'`] : [];
}

async function waitFor(what: string, holds: () => Promise<boolean>): Promise<void> {
  const deadlineMs = performance.now() + TIMEOUT_MS;
  while (!(await holds())) {
    if (performance.now() > deadlineMs) throw new Error(`Gave up waiting for ${what}.`);
    await delay(20);
  }
}
