import { judge } from "../analysis/judge";
import { median } from "../analysis/statistics";
import { pass, readDuring } from "../progress";
import type { Reading } from "../report/results";
import { startRecorder } from "../rig/recorder";
import { playbackOf, startConnected } from "../rig/roomtone";
import type { Stage } from "../rig/stage";
import type { Scenario, Timing } from "./scenario";
import { LEFT_CHANNELS, RIGHT_CHANNELS, worstGlitches, worstThdn } from "./worst";

const COMB_SETTLE_SECONDS = 2;
const COMB_SECONDS = 3;
const DETAILS_INTERVAL_MS = 250;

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
  timing: { runs: 1, settleSeconds: 20, measureSeconds: 300 },
  trials: (choices) =>
    choices.ppm.map((ppm) => ({
      label: variantOf(ppm),
      run: (stage, timing) => measureDrift(stage, timing, ppm),
    })),
};

async function measureExactness(stage: Stage, timing: Timing): Promise<Reading[]> {
  const recorder = await startRecorder(stage);
  const { source, app } = await startConnected(stage);
  // PulseAudio's null sink runs fast and PipeWire's readings scatter, so only the widest dead band
  // leaves a stretch in which no correction is needed.
  await app.run("correction", "deadBandUs", "500");
  await app.run("correction", "graceMs", "10000");
  await source.play("mixed");
  await pass("settling", timing.settleSeconds);
  const taking = recorder.take(timing.measureSeconds);
  const details = await readDuring(taking, DETAILS_INTERVAL_MS, () =>
    playbackOf(app, stage.pairs[0]!),
  );
  await Promise.all([recorder.stop(), app.stop()]);

  const value = await judge("alteredPercent", await taking);
  const speedsPpm = details.flatMap(({ correction, speedChangePpm }) =>
    correction === "none" ? [] : speedChangePpm,
  );
  if (speedsPpm.length === 0) return [{ metric: "altered", value, note: "no correction in use" }];
  const share = `${((100 * speedsPpm.length) / details.length).toFixed()}% of the time`;
  const note = `a correction of ${median(speedsPpm).toFixed(1)} ppm was in use ${share}`;
  return [{ metric: "altered", value, note, excused: true }];
}

export const exact: Scenario = {
  summary: "whether the samples played at volume 100 are those that were sent",
  timing: { runs: 1, settleSeconds: 2, measureSeconds: 6 },
  trials: () => [{ run: measureExactness }],
};
