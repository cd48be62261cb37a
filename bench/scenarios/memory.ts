import { growth, median } from "../analysis/statistics";
import { pass, readDuring } from "../progress";
import type { Reading } from "../report/results";
import { desktop } from "../rig/desktop";
import { familyOf, procFile, pssMb } from "../rig/processes";
import { requireSound } from "../rig/recorder";
import { headlessUnshared, startConnected } from "../rig/roomtone";
import type { Stage } from "../rig/stage";
import type { Scenario, Timing } from "./scenario";

const TIMING: Timing = { runs: 1, settleSeconds: 45, measureSeconds: 1800 };
const READINGS = 100;
const MIN_INTERVAL_MS = 1000;

function hasWindow(pid: number): boolean {
  return familyOf([pid]).some((one) => procFile(one.pid, "cmdline").includes("--type=renderer"));
}

async function measureMemory(stage: Stage, timing: Timing, inTray: boolean): Promise<Reading[]> {
  const options = inTray ? await desktop(stage, true) : { command: await headlessUnshared(stage) };
  const { source, app } = await startConnected(stage, options);
  await source.play("mixed");
  await pass("settling", timing.settleSeconds);
  if (hasWindow(app.pid)) throw new Error("The window is open.");
  const intervalMs = Math.max(MIN_INTERVAL_MS, (timing.measureSeconds * 1000) / READINGS);
  const sizesMb = await readDuring(pass("measuring", timing.measureSeconds), intervalMs, () =>
    pssMb([app.pid]),
  );
  await requireSound(stage);

  const note = `from ${Math.min(...sizesMb).toFixed()} to ${Math.max(...sizesMb).toFixed()} MB`;
  return [
    { metric: inTray ? "trayPss" : "headlessPss", value: median(sizesMb), note },
    { metric: "pssGrowth", variant: inTray ? "in the tray" : "headless", value: growth(sizesMb) },
  ];
}

export const memory: Scenario = {
  summary: "memory and its growth while four rooms play, headless",
  timing: TIMING,
  trials: () => [{ run: (stage, timing) => measureMemory(stage, timing, false) }],
};

export const tray: Scenario = {
  summary: "the same under Electron, with the window closed",
  timing: TIMING,
  trials: () => [{ run: (stage, timing) => measureMemory(stage, timing, true) }],
};
