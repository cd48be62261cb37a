import { setTimeout as delay } from "node:timers/promises";
import { judge } from "../analysis/judge";
import { pass } from "../progress";
import type { Reading } from "../report/results";
import { startRecorder, type CheckedTake } from "../rig/recorder";
import { playbackOf, startConnected, startInstance } from "../rig/roomtone";
import { startSource } from "../rig/source";
import type { Stage } from "../rig/stage";
import type { Scenario, Timing } from "./scenario";
import { LEFT_CHANNELS, RIGHT_CHANNELS, worstGlitches, worstThdn } from "./worst";

const COMB_SETTLE_SECONDS = 2;
const COMB_SECONDS = 3;

function variantOf(ppm: number): string {
  return `${ppm < 0 ? "−" : "+"}${Math.abs(ppm)} ppm`;
}

async function measureDrift(stage: Stage, timing: Timing, ppm: number): Promise<Reading[]> {
  const recorder = await startRecorder(stage);
  const { source, app } = await startConnected(stage, { ppm });
  await source.play("tones");
  await pass("settling", timing.settleSeconds);
  const tones = await recorder.take(timing.measureSeconds);
  const { speedChangePpm, underruns, resyncs } = await playbackOf(app, stage.pairs[0]!);
  await source.play("comb");
  await pass("changing the signal", COMB_SETTLE_SECONDS);
  const comb = await recorder.take(COMB_SECONDS);
  const duringComb = await playbackOf(app, stage.pairs[0]!);
  await Promise.all([recorder.stop(), app.stop()]);

  const variant = variantOf(ppm);
  const all = await judge("purity", tones, [...LEFT_CHANNELS, ...RIGHT_CHANNELS]);
  const [low, high] = [all.slice(0, LEFT_CHANNELS.length), all.slice(LEFT_CHANNELS.length)];
  const glitches = worstGlitches(all, tones);
  const report = `speed ${speedChangePpm.toFixed(1)} ppm, ${underruns} underruns, ${resyncs} resyncs`;
  return [
    {
      metric: "driftGlitches",
      variant,
      ...glitches,
      note: `${glitches.note}; it reports ${report}`,
    },
    { metric: "driftThdn1k", variant, ...worstThdn(low) },
    { metric: "driftThdn10k", variant, ...worstThdn(high) },
    {
      metric: "flatness",
      variant,
      value: await judge("flatnessDb", comb),
      ...(duringComb.correction === "none" && { excused: true, note: "no correction was in use" }),
    },
  ];
}

export const drift: Scenario = {
  summary: "glitches, THD+N and flatness with the server's clock off by each --ppm",
  timing: { runs: 1, settleSeconds: 15, measureSeconds: 30 },
  trials: (choices) =>
    choices.ppm.map((ppm) => ({
      label: variantOf(ppm),
      run: (stage, timing) => measureDrift(stage, timing, ppm),
    })),
};

/** Lossless, so that any glitch is the change's. */
const CHANGES = {
  codecGlitches: ["pcm 48000 24", "flac 48000 24", "pcm 48000 32", "flac 48000 24"],
  rateGlitches: ["flac 44100 24", "flac 48000 24", "flac 44100 24", "flac 48000 24"],
};
/** The server sends this far ahead, in the old format. */
const BUFFERED_SECONDS = 3;

async function measureFormats(stage: Stage, timing: Timing): Promise<Reading[]> {
  const recorder = await startRecorder(stage);
  // One room alone. Where a room joins an encoder that others share, the server leaves out a block.
  const source = await startSource(stage);
  await startInstance(stage, source.server.url, { pairs: stage.pairs.slice(0, 1) });
  await source.untilReady(1);
  await source.play("mixed");
  await pass("settling", timing.settleSeconds);
  const takes: [keyof typeof CHANGES, CheckedTake][] = [];
  for (const metric of ["codecGlitches", "rateGlitches"] as const) {
    const taking = recorder.take(timing.measureSeconds / 2 + BUFFERED_SECONDS);
    for (const format of CHANGES[metric]) {
      await source.server.command(
        `format ${source.server.players().find(({ ready }) => ready)?.id} ${format}`,
      );
      await delay((1000 * timing.measureSeconds) / 2 / CHANGES[metric].length);
    }
    takes.push([metric, await taking]);
  }
  await recorder.stop();
  const readings: Reading[] = [];
  for (const [metric, take] of takes) {
    readings.push({ metric, ...worstGlitches(await judge("purity", take, [1]), take) });
  }
  return readings;
}

export const formats: Scenario = {
  summary: "glitches in four changes of codec, and in four of sample rate",
  timing: { runs: 1, settleSeconds: 8, measureSeconds: 8 },
  trials: () => [{ run: measureFormats }],
};
