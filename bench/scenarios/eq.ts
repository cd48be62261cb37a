import { FLAT, type Filter } from "../../src/shared/eq";
import { pass } from "../progress";
import type { Reading } from "../report/results";
import { startCpuMeter } from "../rig/processes";
import { requireSound } from "../rig/recorder";
import { startConnected } from "../rig/roomtone";
import type { Stage } from "../rig/stage";
import type { Scenario, Timing } from "./scenario";

/** The cost is small beside the scatter of one reading, so it is switched on and off this often. */
const TURNS = 20;

function filtersFor(room: number): Filter[] {
  return Array.from({ length: 10 }, (_, index) => ({
    type: "peak",
    hz: (30 + room) * 1.8 ** index,
    gainDb: index % 2 ? 3 : -6,
    q: 4,
    enabled: true,
  }));
}

async function measureCost(stage: Stage, timing: Timing): Promise<Reading[]> {
  const { source, app } = await startConnected(stage);
  const cpuWith = async (enabled: boolean, seconds: number): Promise<number> => {
    for (const [index, room] of stage.pairs.entries())
      await app.client.send({
        type: "eq/set",
        room,
        eq: { ...FLAT, enabled, filters: filtersFor(index) },
        louder: "allow",
      });
    await pass("changing", 1);
    const cpu = startCpuMeter([app.pid]);
    await pass(enabled ? "with the EQ" : "without it", seconds);
    return cpu();
  };
  await source.play("mixed");
  await cpuWith(true, timing.settleSeconds);
  const costs: number[] = [];
  for (let turn = 0; turn < TURNS; turn++) {
    const seconds = timing.measureSeconds / (2 * TURNS);
    const without = await cpuWith(false, seconds);
    costs.push((await cpuWith(true, seconds)) - without);
  }
  await requireSound(stage);
  const mean = costs.reduce((sum, cost) => sum + cost) / TURNS;
  const error = Math.hypot(...costs.map((cost) => cost - mean)) / Math.sqrt(TURNS * (TURNS - 1));
  return [{ metric: "eqCpu", value: mean, note: `with a standard error of ${error.toFixed(2)}` }];
}

export const eq: Scenario = {
  summary: "the CPU that ten filters in each of four rooms add",
  isExtra: true,
  servers: ["pipewire"],
  timing: { runs: 1, settleSeconds: 25, measureSeconds: 160 },
  trials: () => [{ run: measureCost }],
};
