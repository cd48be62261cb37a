import { spawn } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, appendFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export interface Signal {
  seconds: number;
  rate: number;
  sampleAt(this: void, frame: number): number;
  /** By default the right is the same as the left. */
  rightAt?(this: void, frame: number): number;
}

interface SignalOptions {
  seconds: number;
  peakDb?: number;
  rate?: number;
}

export interface Playback {
  /** Settles when the signal has played out or is stopped. Rejects if the player fails. */
  done: Promise<void>;
  stop(this: void): Promise<void>;
}

export function sine(options: SignalOptions & { frequencyHz?: number }): Signal {
  const { seconds, peakDb = -6, rate = 48_000, frequencyHz = 997 } = options;
  const peak = 10 ** (peakDb / 20);
  const step = (2 * Math.PI * frequencyHz) / rate;
  return { seconds, rate, sampleAt: (frame) => peak * Math.sin(step * frame) };
}

/** White noise, the same for the same seed. */
export function noise(options: SignalOptions & { seed?: number }): Signal {
  const { seconds, peakDb = -12, rate = 48_000, seed = 1 } = options;
  const peak = 10 ** (peakDb / 20);
  const sampleAt = (frame: number): number => {
    // MurmurHash3's finalizer.
    let bits = frame ^ Math.imul(seed, 0x9e3779b9);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (peak * (bits ^ (bits >>> 16))) / 2 ** 31;
  };
  return { seconds, rate, sampleAt };
}

/** Interleaves a function of the frame for each channel. */
export function samplesOf(channels: Signal["sampleAt"][], frames: number): Float32Array {
  const samples = new Float32Array(channels.length * frames);
  for (const [channel, sampleAt] of channels.entries()) {
    for (let frame = 0; frame < frames; frame++)
      samples[frame * channels.length + channel] = sampleAt(frame);
  }
  return samples;
}

export function play(env: NodeJS.ProcessEnv, sink: string | null, signal: Signal): Playback {
  const { seconds, rate, sampleAt, rightAt = sampleAt } = signal;
  const args = ["--channels=2", `--rate=${rate}`, ...(sink === null ? [] : [`--device=${sink}`])];
  return playSamples(env, args, [samplesOf([sampleAt, rightAt], Math.round(seconds * rate))]);
}

/** `args` tell paplay where to play the pieces, and what they are. */
export function playSamples(
  env: NodeJS.ProcessEnv,
  args: string[],
  pieces: Float32Array[],
): Playback {
  const input = openAsFile(pieces);
  const player = spawn("paplay", ["--raw", "--format=float32le", ...args, "--latency-msec=200"], {
    env,
    stdio: [input, "ignore", "pipe"],
  });
  closeSync(input);
  let errors = "";
  player.stderr?.on("data", (text: Buffer) => (errors += text.toString()));

  const done = new Promise<void>((resolve, reject) => {
    player.on("error", reject);
    player.on("close", (code) => {
      if (code === 0 || player.killed) resolve();
      else reject(new Error(`paplay failed: ${errors.trim()}`));
    });
  });
  // A test that removes the sink under a player need not await its failure.
  const ended = done.catch(() => undefined);
  return {
    done,
    async stop() {
      player.kill("SIGKILL");
      await ended;
    },
  };
}

/** Not a pipe: that would run dry whenever this process is busy with measuring the sound. */
function openAsFile(pieces: Float32Array[]): number {
  const folder = mkdtempSync(join(tmpdir(), "roomtone-signal-"));
  try {
    for (const piece of pieces)
      appendFileSync(join(folder, "samples"), new Uint8Array(piece.buffer));
    return openSync(join(folder, "samples"), "r");
  } finally {
    rmSync(folder, { recursive: true });
  }
}
