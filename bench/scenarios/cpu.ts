import { pass } from "../progress";
import type { Reading } from "../report/results";
import { startCpuMeter } from "../rig/processes";
import { requireSound } from "../rig/recorder";
import { startConnected } from "../rig/roomtone";
import type { Stage } from "../rig/stage";
import type { Scenario, Timing } from "./scenario";

async function measureRooms(
  stage: Stage,
  timing: Timing,
  rooms: number,
): Promise<[Reading, Reading]> {
  while (stage.pairs.length < rooms) await stage.addCard();
  const { source, app } = await startConnected(stage);
  await source.play("mixed");
  await pass(`settling ${rooms} rooms`, timing.settleSeconds);
  const [cpu, serverCpu] = [startCpuMeter([app.pid]), startCpuMeter(stage.soundServerPids())];
  await pass("measuring", timing.measureSeconds);
  const variant = `${rooms} rooms`;
  const readings: [Reading, Reading] = [
    { metric: "roomsCpu", variant, value: cpu() },
    { metric: "roomsServerCpu", variant, value: serverCpu() },
  ];
  await requireSound(stage);
  await Promise.all([app.stop(), source.server.stop()]);
  return readings;
}

export const cpu: Scenario = {
  summary: "CPU while each number of --rooms plays one stream",
  timing: { runs: 1, settleSeconds: 15, measureSeconds: 10 },
  trials: ({ rooms }) => [
    {
      async run(stage, timing) {
        const readings: Reading[] = [];
        for (const count of rooms.toSorted((a, b) => a - b)) {
          readings.push(...(await measureRooms(stage, timing, count)));
        }
        return readings;
      },
    },
  ],
};

export const idle: Scenario = {
  summary: "CPU with four rooms connected and silent",
  servers: ["pipewire"],
  timing: { runs: 1, settleSeconds: 30, measureSeconds: 30 },
  trials: () => [
    {
      async run(stage, timing) {
        const { source, app } = await startConnected(stage);
        await pass("settling", timing.settleSeconds);
        const meter = startCpuMeter([app.pid]);
        await pass("measuring", timing.measureSeconds);
        const value = meter();
        await source.untilReady(stage.pairs.length);
        return [{ metric: "idleCpu", value }];
      },
    },
  ],
};
