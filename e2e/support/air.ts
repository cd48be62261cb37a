// Carries what leaves a card through made-up rooms into a null sink, whose monitor is the microphone.

import { spawn } from "node:child_process";
import { PulseConnection } from "../../src/native/pulse/connection";
import { PlaybackStream } from "../../src/native/pulse/playback-stream";
import { convolve, type Response } from "./acoustics";
import { noise, type SoundServer } from "./sound-server";

/** From one of the card's channels to the microphone. */
export interface Path {
  channel: number;
  response: Response;
  delayMs: number;
  gain: number;
}

export interface Air {
  /** It can be changed meanwhile. */
  paths: Path[];
  /** The microphone's source. */
  microphone: string;
  /** Stops it, and removes the microphone. */
  remove(this: void): Promise<void>;
}

const RATE = 48_000;
const BLOCK = 2048;
/** The microphone hears each block this much after it has left, which rides out a busy machine. */
const CUSHION_MS = 300;

function addTo(
  heard: Float32Array,
  paths: Path[],
  channelAt: (channel: number) => Float32Array,
): void {
  for (const { channel, response, delayMs, gain } of paths) {
    const samples = channelAt(channel);
    if (samples.every((sample) => sample === 0)) continue;
    const start = Math.round((delayMs * RATE) / 1000);
    for (const [at, sample] of convolve(samples, response).entries())
      if (start + at < heard.length) heard[start + at]! += gain * sample;
  }
}

/** Unlike pacat, this stream never waits: a block that comes too late is lost, and the air does not grow later. */
async function openPlayer({
  address,
  kind,
}: SoundServer): Promise<{ play(block: Float32Array): void; close(): void }> {
  const connection = await PulseConnection.open(address);
  const [cushion, queueFrames] = [(CUSHION_MS * RATE) / 1000, RATE];
  let stream!: PlaybackStream;
  await new Promise<void>((onWritable, onLost) => {
    const format = { sampleRate: RATE, channels: ["mono"], quantized: kind === "pipewire" };
    stream = new PlaybackStream(connection, {
      ...format,
      device: "air",
      title: "Air",
      queueFrames,
      periodFrames: 1024,
      onWritable,
      onTiming: () => {},
      onLost,
    });
  });
  /** How far the next block lies beyond the last that was written. */
  let skipped = 0;
  let hasBegun = false;
  return {
    play(block) {
      if (!hasBegun)
        stream.write(
          new Float32Array(cushion),
          cushion,
          Math.max(0, stream.writableFrames() - queueFrames),
        );
      hasBegun = true;
      stream.requestTiming();
      if (stream.writableFrames() - queueFrames > skipped) return void (skipped += block.length);
      stream.write(block, block.length, skipped);
      skipped = 0;
    },
    close: () => connection.close(),
  };
}

export async function startAir(
  server: SoundServer,
  card: { name: string; channelMap: string[] },
  paths: Path[],
): Promise<Air> {
  const sink = await server.addCard({
    name: "air",
    channelMap: ["mono"],
    properties: { "device.description": "Air" },
  });
  const player = await openPlayer(server);
  const { length: channels } = card.channelMap;
  const flags = [
    `--device=${card.name}.monitor`,
    "--raw",
    "--format=float32le",
    `--rate=${RATE}`,
    `--channels=${channels}`,
    `--channel-map=${card.channelMap.join()}`,
    "--no-remix",
    "--latency-msec=50",
    "--property=node.dont-reconnect=true",
  ];
  const recorder = spawn("parec", flags, {
    env: { ...process.env, ...server.env },
    stdio: ["ignore", "pipe", "ignore"],
  });
  const air: Air = {
    paths,
    microphone: "air.monitor",
    remove() {
      recorder.kill();
      // The player shares its memory, so it leaves last. See `playerEnv`.
      return sink.remove().finally(() => player.close());
    },
  };

  const { sampleAt: hissAt } = noise({ seconds: 1, peakDb: -70 });
  const heard = new Float32Array(2 * RATE);
  let waiting = Buffer.alloc(0);
  let frame = 0;
  recorder.stdout.on("data", (bytes: Buffer) => {
    for (
      waiting = Buffer.concat([waiting, bytes]);
      waiting.length >= 4 * channels * BLOCK;
      waiting = waiting.subarray(4 * channels * BLOCK)
    ) {
      const block = waiting;
      addTo(heard, air.paths, (channel) =>
        Float32Array.from({ length: BLOCK }, (_, at) =>
          block.readFloatLE(4 * (at * channels + channel)),
        ),
      );
      player.play(heard.slice(0, BLOCK).map((sample) => sample + hissAt(frame++)));
      heard.copyWithin(0, BLOCK).fill(0, -BLOCK);
    }
  });
  return air;
}
