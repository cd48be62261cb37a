// Records a card to a file, so that nothing is analysed while it is being measured.

import { statSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { rmsDb } from "../../e2e/support/measure";
import { startRecording } from "../../e2e/support/recording";
import { FRAME_BYTES, type Take } from "../analysis/blocks";
import { pass, until } from "../progress";
import { RATE } from "../signals";
import { CARD_PAIRS, FIRST_CARD, type Stage } from "./stage";

const LATENCY_FRAMES = RATE / 20;
const QUIETEST_DB = -30;

const LAG_SAMPLE_MS = 500;
/** PipeWire loses whole quanta. Less than this is the error of the measurement. */
const LEAST_LOSS_MS = 10;

export interface CheckedTake extends Take {
  /** By how much PipeWire's graph fell behind the clock, as it does when the machine stalls. */
  lostMs: number;
}

export interface Recorder {
  take(this: void, seconds: number): Promise<CheckedTake>;
  stop(this: void): Promise<void>;
}

export function recorderArguments(card: string, latencyFrames: number): string[] {
  return [
    `--device=${card}.monitor`,
    "--raw",
    "--format=float32le",
    `--rate=${RATE}`,
    `--channels=${CARD_PAIRS.flat().length}`,
    `--channel-map=${CARD_PAIRS.flat().join(",")}`,
    "--no-remix",
    `--latency=${latencyFrames * FRAME_BYTES}`,
  ];
}

/** A new recorder changes the card's latency, so start it before the players settle. */
export async function startRecorder(stage: Stage, card = FIRST_CARD): Promise<Recorder> {
  const path = stage.path(`${card}-${performance.now().toFixed()}.raw`);
  const { stop } = stage.start(["parec", ...recorderArguments(card, LATENCY_FRAMES), path]);
  const recorded = (): number =>
    Math.floor((statSync(path, { throwIfNoEntry: false })?.size ?? 0) / FRAME_BYTES);
  await until("the recorder", () => recorded() > 0);
  /** The clock, less the length of the recording just after it has grown. */
  async function lagMs(): Promise<number> {
    if (stage.server.kind !== "pipewire") return 0;
    let least = Infinity;
    for (const endMs = performance.now() + LAG_SAMPLE_MS; performance.now() < endMs;) {
      least = Math.min(least, -(1000 * recorded()) / RATE + performance.now());
      await delay(1);
    }
    return least;
  }
  return {
    stop,
    async take(seconds) {
      const lagBeforeMs = await lagMs();
      const take = { path, fromFrame: recorded(), frames: Math.round(seconds * RATE) };
      await pass("recording", seconds);
      await until("the recording's end", () => recorded() >= take.fromFrame + take.frames);
      const lostMs = (await lagMs()) - lagBeforeMs;
      return { ...take, lostMs: lostMs < LEAST_LOSS_MS ? 0 : Math.round(lostMs) };
    },
  };
}

/** Throws unless every room sounds, since a silent player would be a cheap one. */
export async function requireSound(stage: Stage): Promise<void> {
  for (const card of stage.cards) {
    const recording = await startRecording(stage.server, card);
    try {
      await recording.until(function everyRoomSounds(window) {
        return window.every((channel) => rmsDb(channel) > QUIETEST_DB);
      });
    } finally {
      await recording.stop();
    }
  }
}
