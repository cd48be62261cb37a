import { judge } from "../analysis/judge";
import { pass } from "../progress";
import type { Player, Reading } from "../report/results";
import { START_PLAYING } from "../rig/players";
import { pssMb, startCpuMeter } from "../rig/processes";
import { startRecorder } from "../rig/recorder";
import type { Stage } from "../rig/stage";
import type { Scenario, Timing } from "./scenario";
import { RIGHT_CHANNELS, worstGlitches, worstSkew, worstThdn } from "./worst";

async function measurePlayer(stage: Stage, timing: Timing, player: Player): Promise<Reading[]> {
  const recorder = await startRecorder(stage);
  const programs = await START_PLAYING[player](stage);
  const pids = programs.map(({ pid }) => pid);
  await pass("settling", timing.settleSeconds);
  const meters = [startCpuMeter(pids), startCpuMeter(stage.soundServerPids())] as const;
  const take = await recorder.take(timing.measureSeconds);
  const [cpu, serverCpu, pss] = [meters[0](), meters[1](), pssMb(pids)];
  await Promise.all([recorder, ...programs].map(({ stop }) => stop()));

  const tones = await judge("purity", take, RIGHT_CHANNELS);
  return [
    { metric: "skew", ...worstSkew(await judge("skewBetweenRooms", take)) },
    { metric: "glitches", ...worstGlitches(tones, take) },
    { metric: "thdn", ...worstThdn(tones) },
    { metric: "cpu", value: cpu },
    { metric: "serverCpu", value: serverCpu },
    { metric: "totalCpu", value: cpu + serverCpu },
    { metric: "pss", value: pss },
  ];
}

export const peers: Scenario = {
  summary: "skew, glitches, CPU and memory of each of --players on the same four pairs",
  timing: { runs: 3, settleSeconds: 45, measureSeconds: 30 },
  trials: ({ players }) =>
    players.map((player) => ({
      label: player,
      player,
      run: (stage, timing) => measurePlayer(stage, timing, player),
    })),
};
