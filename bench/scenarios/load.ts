import { availableParallelism } from "node:os";
import { setTimeout as delay } from "node:timers/promises";
import { judge } from "../analysis/judge";
import { pass } from "../progress";
import type { Reading } from "../report/results";
import { startRecorder } from "../rig/recorder";
import { playbackOf, startInstance, type Instance } from "../rig/roomtone";
import { startSource } from "../rig/source";
import { FIRST_CARD, type Stage } from "../rig/stage";
import type { Scenario, Timing } from "./scenario";
import { RIGHT_CHANNELS, worstGlitches } from "./worst";

const DRAG_HZ = 60;
const MAX_UNANSWERED = 60;
const LOAD_MARGIN_SECONDS = 10;

/** Sweeps a volume down and up, and gives how many commands a second were obeyed. */
async function drag(app: Instance, target: string, seconds: number): Promise<number> {
  const startMs = performance.now();
  let unanswered = 0;
  let obeyed = 0;
  for (let step = 0; step < seconds * DRAG_HZ; step++) {
    await delay(Math.max(0, startMs + (1000 * step) / DRAG_HZ - performance.now()));
    if (unanswered >= MAX_UNANSWERED) continue;
    unanswered++;
    const volume = 20 + Math.abs((step % 160) - 80);
    void app.client
      .send({ type: "volume/set", target, volume })
      .then(
        () => obeyed++,
        () => undefined,
      )
      .finally(() => unanswered--);
  }
  return obeyed / seconds;
}

async function measureUnderLoad(stage: Stage, timing: Timing): Promise<Reading[]> {
  const recorder = await startRecorder(stage);
  const source = await startSource(stage);
  const app = await startInstance(stage, source.server.url, { pairs: stage.pairs.slice(0, 3) });
  await source.untilReady(3);
  await source.play("mixed");
  const loop = stage.path("mixed.raw");
  const format = "--raw --format=s32le --rate=48000 --channel-map=side-left,side-right --no-remix";
  const paplay = `while cat "$0"; do :; done | paplay --device=${FIRST_CARD} ${format}`;
  stage.start(["sh", "-c", paplay, loop]);
  await pass("settling", timing.settleSeconds);
  const limit = String(timing.measureSeconds + LOAD_MARGIN_SECONDS);
  const loops = Array.from({ length: availableParallelism() }, () =>
    stage.start(["timeout", limit, "sh", "-c", "while :; do :; done"]),
  );
  const [take, commandsHz] = await Promise.all([
    recorder.take(timing.measureSeconds),
    drag(app, stage.pairs[0]!, timing.measureSeconds),
  ]);
  const { underruns, resyncs } = await playbackOf(app, stage.pairs[1]!);
  await Promise.all([...loops, recorder, app].map(({ stop }) => stop()));

  const tones = await judge("purity", take, RIGHT_CHANNELS.slice(1));
  const { value, note } = worstGlitches(tones.slice(0, 2), take);
  const theirs = tones[2]!.glitches;
  const report = `it reports ${underruns} underruns, ${resyncs} resyncs`;
  const pace = `${commandsHz.toFixed()} commands a second`;
  return [
    {
      metric: "loadGlitches",
      value: Math.max(0, value - theirs),
      note: `${note}; ${pace}; ${report}`,
    },
    { metric: "paplayGlitches", value: theirs },
  ];
}

export const load: Scenario = {
  summary:
    "glitches beside paplay's, while every core is busy and another room's slider is dragged",
  servers: ["pipewire"],
  timing: { runs: 1, settleSeconds: 10, measureSeconds: 300 },
  trials: () => [{ run: measureUnderLoad }],
};
