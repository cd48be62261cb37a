import { judge } from "../analysis/judge";
import { pass } from "../progress";
import type { Reading } from "../report/results";
import { alsaOnPairs } from "../rig/pipewire-alsa";
import { startRecorder } from "../rig/recorder";
import { HEADLESS, startConnected } from "../rig/roomtone";
import type { Stage } from "../rig/stage";
import type { Scenario, Timing } from "./scenario";
import { worstSkew } from "./worst";

async function measureDevices(stage: Stage, timing: Timing): Promise<Reading[]> {
  const recorder = await startRecorder(stage);
  const { source, app } = await startConnected(stage, {
    command: [...HEADLESS, "--backend=portaudio"],
    env: await alsaOnPairs(stage),
    pairs: stage.pairs.map((pair) => `portaudio:${pair}`),
  });
  await source.play("mixed");
  await pass("settling", timing.settleSeconds);
  const take = await recorder.take(timing.measureSeconds);
  await Promise.all([recorder.stop(), app.stop()]);
  return [{ metric: "portAudioSkew", ...worstSkew(await judge("skewBetweenRooms", take)) }];
}

export const portaudio: Scenario = {
  summary: "skew between four ALSA devices, through PortAudio",
  servers: ["pipewire"],
  timing: { runs: 1, settleSeconds: 20, measureSeconds: 30 },
  trials: () => [{ run: measureDevices }],
};
