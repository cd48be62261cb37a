import { judge } from "../analysis/judge";
import { pass } from "../progress";
import type { Player, Reading } from "../report/results";
import { START_PLAYING } from "../rig/players";
import { pssMb, startCpuMeter } from "../rig/processes";
import { requireSound, startRecorder } from "../rig/recorder";
import type { Stage } from "../rig/stage";
import type { Scenario, Timing } from "./scenario";
import { RIGHT_CHANNELS, worstGlitches, worstSkew, worstThdn } from "./worst";

async function measurePlayer(stage: Stage, timing: Timing, player: Player): Promise<Reading[]> {
  const recorder = await startRecorder(stage);
  const programs = await START_PLAYING[player](stage, false);
  const pids = programs.map(({ pid }) => pid);
  await pass("settling", timing.settleSeconds);
  const meters = [startCpuMeter(pids), startCpuMeter(stage.soundServerPids())] as const;
  const take = await recorder.take(timing.measureSeconds);
  const [cpu, serverCpu, pss] = [meters[0](), meters[1](), pssMb(pids)];
  await Promise.all([recorder, ...programs].map(({ stop }) => stop()));

  const tones = await judge("purity", take, RIGHT_CHANNELS);
  return [
    { metric: "skew", ...worstSkew(await judge("skewBetweenRooms", take)) },
    { metric: "dropouts", ...worstGlitches(tones, take, "dropouts") },
    { metric: "corrections", value: Math.max(...tones.map((one) => one.glitches - one.dropouts)) },
    { metric: "thdn", ...worstThdn(tones) },
    { metric: "cpu", value: cpu },
    { metric: "serverCpu", value: serverCpu },
    { metric: "pss", value: pss },
  ];
}

export const peers: Scenario = {
  summary: "skew, glitches, CPU and memory of each of --players on the same four pairs",
  timing: { runs: 1, settleSeconds: 45, measureSeconds: 30 },
  trials: ({ players }) =>
    players.map((player) => ({
      label: player,
      player,
      run: (stage, timing) => measurePlayer(stage, timing, player),
    })),
};

async function measureStreams(stage: Stage, timing: Timing, player: Player): Promise<Reading[]> {
  await startRecorder(stage);
  const programs = await START_PLAYING[player](stage, true);
  await pass("settling", timing.settleSeconds);
  const meter = startCpuMeter(programs.map(({ pid }) => pid));
  await pass("measuring", timing.measureSeconds);
  const value = meter();
  await requireSound(stage);
  return [{ metric: "streamsCpu", value }];
}

export const streams: Scenario = {
  summary: "CPU of Roomtone and snapclient, with a different stream in each of four rooms",
  timing: { runs: 1, settleSeconds: 30, measureSeconds: 20 },
  trials: ({ players }) =>
    players
      .filter((player) => player !== "sendspin")
      .map((player) => ({
        label: player,
        player,
        run: (stage, timing) => measureStreams(stage, timing, player),
      })),
};
