import { startPipeDac } from "../../e2e/support/pipe-dac";
import { startRecording, type Recording } from "../../e2e/support/recording";
import { latenessesMs, ticksHeardUs } from "../../e2e/support/ticks";
import { median } from "../analysis/statistics";
import { pass } from "../progress";
import type { Reading } from "../report/results";
import { startConnected } from "../rig/roomtone";
import { FIRST_CARD, type Stage } from "../rig/stage";
import type { Scenario, Timing } from "./scenario";

/** Gives a sink, and a recording in which its frames arrive as they play. */
async function startPromptOutput({ server, pairs }: Stage): Promise<[string, Recording]> {
  // Under a recorder of 1 ms, PulseAudio's null sink with pairs starts to run 600 ppm fast.
  if (server.kind === "pulseaudio") return ["dac", await startPipeDac(server, "dac")];
  await server.run("pw-metadata", "-n", "settings", "0", "clock.force-quantum", "1024");
  return [pairs[0]!, await startRecording(server, FIRST_CARD, 1)];
}

async function measureError(stage: Stage, timing: Timing): Promise<Reading[]> {
  const [sink, recording] = await startPromptOutput(stage);
  stage.atEnd(recording.stop);
  const { source } = await startConnected(stage, { ppm: 100, pairs: [sink] });
  await source.play("ticks");
  await pass("settling", timing.settleSeconds);
  const heardUs = await ticksHeardUs(recording, timing.measureSeconds);
  const lateMs = median(latenessesMs(heardUs, source.server.ticksDueUs));
  return [{ metric: "serverError", value: Math.abs(lateMs), note: lateMs > 0 ? "late" : "early" }];
}

export const onTime: Scenario = {
  summary: "the error against the server's own timestamps",
  timing: { runs: 1, settleSeconds: 8, measureSeconds: 8 },
  trials: () => [{ run: measureError }],
};
