// Listens to a sink for as long as it is there, and keeps only a verdict on each channel.

import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";

const RATE = 48_000;
const BLOCK_FRAMES = RATE / 10;
/** Rooms are at least 0.9 dB apart. */
const TOLERANCE_DB = 0.3;
/** A sine that is cut off overshoots a little in the resampler. */
const LOUD_DB = 0.6;
/** A fade passes through other levels, but does not stay at one. */
const STEADY_BLOCKS = 3;
const PITCH_TOLERANCE_HZ = 30;

/** Music that is lowered is 12 dB down. Further down than this, it counts as gone. */
const GONE_DB = -20;
/** What is played over the music is half as loud as that. */
const OVERLAY_DB = 3.6;

export interface Channel {
  position: string;
  room: string;
  /** The peak of the room's sine. Zero: there must never be sound. */
  peak: number;
}

interface Block {
  peak: number;
  rms: number;
  pitchHz: number;
}

function measure(samples: Float32Array, channel: number, channels: number): Block {
  let [peak, energy, rises, last] = [0, 0, 0, 0];
  for (let at = channel; at < samples.length; at += channels) {
    const sample = samples[at] as number;
    peak = Math.max(peak, Math.abs(sample));
    energy += sample * sample;
    if (last < 0 && sample >= 0) rises++;
    last = sample;
  }
  return { peak, rms: Math.sqrt(energy / BLOCK_FRAMES), pitchHz: (rises * RATE) / BLOCK_FRAMES };
}

function decibels(level: number, reference: number): number {
  return 20 * Math.log10(level / reference);
}

function isSineAt({ peak, rms }: Block, expectedPeak: number): boolean {
  return [peak, rms * Math.SQRT2].every(
    (level) => Math.abs(decibels(level, expectedPeak)) < TOLERANCE_DB,
  );
}

/** What is being done to a room, and so what may happen to its music. */
export type Involvement = "overlaid" | "interrupted";

export interface Verdicts {
  involvementOf(room: string): Involvement | undefined;
  onWrongSound(what: string): void;
  /** A tenth of a second in which a room had less music than it should. */
  onSilence(room: string): void;
}

export class Ear {
  private recorder: ChildProcess | null = null;
  private readonly streaks: { right: number; foreign: number; peak: number; pitchHz: number }[];

  constructor(
    private readonly env: NodeJS.ProcessEnv,
    readonly sink: string,
    private readonly channels: Channel[],
    private readonly verdicts: Verdicts,
  ) {
    this.streaks = channels.map(() => ({ right: 0, foreign: 0, peak: 0, pitchHz: 0 }));
  }

  get listening(): boolean {
    return this.recorder?.exitCode === null && this.recorder.signalCode === null;
  }

  /** From now on, only new sound counts. */
  forget(): void {
    for (const streak of this.streaks) streak.right = 0;
  }

  /** The rooms that are not playing this pitch steadily, at their own level. */
  missing(pitchHz: number): string[] {
    const rooms = this.channels.flatMap(({ room, peak }, index) => {
      const streak = this.streaks[index];
      const plays =
        streak &&
        streak.right >= STEADY_BLOCKS &&
        Math.abs(streak.pitchHz - pitchHz) < PITCH_TOLERANCE_HZ;
      return peak === 0 || plays ? [] : room;
    });
    return [...new Set(rooms)];
  }

  start(): void {
    if (this.listening) return;
    const flags = [
      `--device=${this.sink}.monitor`,
      "--format=float32le",
      `--rate=${RATE}`,
      `--channels=${this.channels.length}`,
      `--channel-map=${this.channels.map(({ position }) => position).join(",")}`,
      "--no-remix",
      "--latency-msec=100",
      "--property=node.dont-reconnect=true",
    ];
    const env = { ...process.env, ...this.env };
    const recorder = spawn("parec", flags, { env, stdio: ["ignore", "pipe", "ignore"] });
    this.recorder = recorder;
    const samples = new Float32Array(BLOCK_FRAMES * this.channels.length);
    const bytes = Buffer.from(samples.buffer);
    let filled = 0;
    recorder.stdout.on("data", (chunk: Buffer) => {
      for (let at = 0; at < chunk.length;) {
        const copied = chunk.copy(bytes, filled, at);
        at += copied;
        filled = (filled + copied) % bytes.length;
        if (filled === 0) this.judge(samples);
      }
    });
  }

  /** Before its sink goes, or PulseAudio would move the recording to another. */
  async stop(): Promise<void> {
    const { recorder } = this;
    if (recorder && this.listening) {
      recorder.kill("SIGKILL");
      await once(recorder, "close");
    }
    this.forget();
  }

  private judge(samples: Float32Array): void {
    this.channels.forEach(({ room, peak }, index) => {
      const streak = this.streaks[index];
      if (!streak) return;
      const block = measure(samples, index, this.channels.length);
      const right = isSineAt(block, peak);
      streak.right = right ? streak.right + 1 : 0;
      streak.foreign = !right && isSineAt(block, streak.peak) ? streak.foreign + 1 : 0;
      streak.peak = block.peak;
      streak.pitchHz = block.pitchHz;
      const { verdicts } = this;
      const involvement = verdicts.involvementOf(room);
      // Sources add up, and music that is lowered has the level of another room.
      if (decibels(block.peak, peak) > LOUD_DB + (involvement ? OVERLAY_DB : 0)) {
        verdicts.onWrongSound(`${room} was too loud`);
      }
      if (streak.foreign === STEADY_BLOCKS && !involvement) {
        verdicts.onWrongSound(`${room} played at another's level`);
      }
      const leastDb = involvement === "overlaid" ? GONE_DB : -6;
      if (involvement !== "interrupted" && decibels(block.rms * Math.SQRT2, peak) < leastDb) {
        verdicts.onSilence(room);
      }
    });
  }
}
