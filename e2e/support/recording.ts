import { EventEmitter } from "node:events";
import { Worker } from "node:worker_threads";
import { periodFrames } from "../../src/main/audio/contract/stream";
import type { Arrival } from "./arrivals";
import { peakDb } from "./measure";
import type { SoundServer } from "./sound-server";

/** One array of samples for each channel, in the order of the sink's own map. */
export type Audio = Float32Array[];

export interface Recording {
  /** How many channels. */
  readonly channels: number;
  readonly channelMap: string[];
  readonly rate: number;
  /** How many frames have been recorded so far. */
  readonly frames: number;
  /** When each piece of it came. */
  readonly arrivals: readonly Arrival[];
  /** The next `seconds` of sound. */
  take(this: void, seconds: number): Promise<Audio>;
  /** The first window, recorded wholly after this call, of which `holds` is true. */
  until(
    this: void,
    holds: (window: Audio) => boolean,
    timeoutMs?: number,
    windowSeconds?: number,
  ): Promise<Audio>;
  /** Everything so far, or everything since `frames` had the given value. Works after `stop`. */
  all(this: void, fromFrame?: number): Audio;
  stop(this: void): Promise<void>;
}

const TIMEOUT_MS = 15_000;
const PIECE_MS = 25;
const STAMPER = new URL("stamping-worker.mjs", import.meta.url);

type Stamped = { bytes: Uint8Array; localUs: number } | { error: string };

/** Records what leaves a sink. Resolves once sound, or silence, is flowing. */
export async function startRecording(
  server: { env: NodeJS.ProcessEnv; pactl: SoundServer["pactl"] },
  sink: string,
  latencyMs?: number,
): Promise<Recording> {
  const { cutsFrames, rate, channelMap } = formatOf(await server.pactl("list", "sinks"), sink);
  // A piece that is no whole number of PipeWire's quanta comes late, as if the machine had stalled.
  const frames = latencyMs ? Math.round((latencyMs * rate) / 1000) : periodFrames(PIECE_MS, rate);
  const bytes = frames * channelMap.length * 4;
  const args = [
    `--device=${sink}.monitor`,
    "--format=float32le",
    `--rate=${rate}`,
    `--channels=${channelMap.length}`,
    `--channel-map=${channelMap.join(",")}`,
    "--no-remix",
    // With more, PulseAudio 16 cuts a frame that it has unpacked in two, and parec aborts.
    `--latency=${cutsFrames ? Math.min(bytes, 60 * 1024) : bytes}`,
    // Keeps PipeWire from moving the recording to another sink when this one goes.
    "--property=node.dont-reconnect=true",
  ];
  const env = { ...process.env, ...server.env };
  return recordFrom({ program: "parec", args, env }, sink, rate, channelMap);
}

/** Records a program that prints interleaved floats. `sink` is what messages call it. */
export async function recordFrom(
  command: { program: string; args: string[]; env: NodeJS.ProcessEnv },
  sink: string,
  rate: number,
  channelMap: string[],
): Promise<Recording> {
  const channels = channelMap.length;
  const frameBytes = channels * Float32Array.BYTES_PER_ELEMENT;
  const recorder = new Worker(STAMPER, { workerData: command, execArgv: [] });

  const changes = new EventEmitter().setMaxListeners(0);
  let store = new Uint8Array(rate * frameBytes);
  let storedBytes = 0;
  const arrivals: Arrival[] = [];
  let errors = "";
  let ended = false;
  const frames = (): number => Math.floor(storedBytes / frameBytes);

  recorder.on("message", (message: Stamped) => {
    if ("error" in message) return void (errors += message.error);
    const { bytes: chunk, localUs } = message;
    if (storedBytes + chunk.length > store.length) {
      const larger = new Uint8Array(2 * (storedBytes + chunk.length));
      larger.set(store);
      store = larger;
    }
    store.set(chunk, storedBytes);
    storedBytes += chunk.length;
    arrivals.push({ frames: frames(), localUs });
    changes.emit("change");
  });
  recorder.on("error", (error) => (errors += String(error)));
  const closed = new Promise<void>((resolve) => {
    recorder.on("exit", () => {
      ended = true;
      changes.emit("change");
      resolve();
    });
  });

  function slice(fromFrame: number, toFrame: number): Audio {
    const samples = new Float32Array(store.buffer, 0, toFrame * channels);
    return channelMap.map((_, channel) => {
      const result = new Float32Array(toFrame - fromFrame);
      for (let frame = fromFrame; frame < toFrame; frame++) {
        result[frame - fromFrame] = samples[frame * channels + channel] ?? 0;
      }
      return result;
    });
  }

  /** Asks `attempt` at each arrival until it gives sound. */
  function when(attempt: () => Audio | null, timeoutMs: number, what: string): Promise<Audio> {
    return new Promise<Audio>((resolve, reject) => {
      const finish = (settle: () => void): void => {
        clearTimeout(timer);
        changes.off("change", check);
        settle();
      };
      // Made here, so that its stack leads to the test.
      const error = new Error();
      const fail = (why: string): void => {
        const lately = slice(Math.max(0, frames() - rate / 10), frames());
        const peaks = frames() > 0 ? lately.map((channel) => peakDb(channel).toFixed(1)) : [];
        error.message = `The recording of ${sink} ${why}. It peaks at ${peaks.join(", ")} dB. ${errors}`;
        finish(() => reject(error));
      };
      const timer = setTimeout(() => fail(`had no ${what} within ${timeoutMs} ms`), timeoutMs);
      function check(): void {
        try {
          const audio = attempt();
          if (audio) finish(() => resolve(audio));
          else if (ended) fail(`ended with no ${what}`);
        } catch (error) {
          finish(() => reject(error));
        }
      }
      changes.on("change", check);
      check();
    });
  }

  const recording: Recording = {
    channels,
    channelMap,
    rate,
    arrivals,
    get frames() {
      return frames();
    },
    take(seconds) {
      const from = frames();
      const to = from + Math.round(seconds * rate);
      const attempt = (): Audio | null => (frames() >= to ? slice(from, to) : null);
      return when(attempt, seconds * 1000 + TIMEOUT_MS, `further ${seconds} s`);
    },
    until(holds, timeoutMs = TIMEOUT_MS, windowSeconds = 0.1) {
      const windowFrames = Math.round(windowSeconds * rate);
      let end = frames() + windowFrames;
      const attempt = (): Audio | null => {
        // Windows overlap by half and none is skipped, however the data arrives.
        for (; end <= frames(); end += Math.ceil(windowFrames / 2)) {
          const window = slice(end - windowFrames, end);
          if (holds(window)) return window;
        }
        return null;
      };
      return when(attempt, timeoutMs, `window for which ${String(holds)}`);
    },
    all: (fromFrame = 0) => slice(fromFrame, frames()),
    async stop() {
      recorder.postMessage("stop");
      await closed;
    },
  };

  await recording.take(0.01).catch(async (error: unknown) => {
    await recording.stop();
    throw error;
  });
  return recording;
}

function formatOf(
  listing: string,
  sink: string,
): { cutsFrames: boolean; rate: number; channelMap: string[] } {
  const entry = listing.split(/^Sink #/m).find((text) => text.includes(`\tName: ${sink}\n`));
  const [, format, rate, map] = /(\S+) \d+ch (\d+)Hz\s+Channel Map: (\S+)/.exec(entry ?? "") ?? [];
  if (!rate || !map) throw new Error(`There is no sink named ${sink} to record.`);
  const cutsFrames = format === "s24le" && !entry?.includes("Driver: PipeWire");
  return { cutsFrames, rate: Number(rate), channelMap: map.split(",") };
}
