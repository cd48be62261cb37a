import { growth, median } from "../analysis/statistics";
import { pass, readDuring } from "../progress";
import type { Reading } from "../report/results";
import { desktop } from "../rig/desktop";
import { familyOf, procFile, pssMb, sharesProgram } from "../rig/processes";
import { requireSound } from "../rig/recorder";
import { headlessUnshared, startConnected } from "../rig/roomtone";
import type { Stage } from "../rig/stage";
import type { Scenario, Timing } from "./scenario";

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
  const readings = await readDuring(pass("measuring", timing.measureSeconds), intervalMs, () => ({
    sizeMb: pssMb([app.pid]),
    shared: sharesProgram(app.pid),
  }));
  await requireSound(stage);

  const alone = readings.filter(({ shared }) => !shared);
  const excused = alone.length < readings.length / 2;
  const sizesMb = (excused ? readings : alone).map(({ sizeMb }) => sizeMb);
  const note = excused
    ? "another copy of the program shared its pages"
    : `from ${Math.min(...sizesMb).toFixed()} to ${Math.max(...sizesMb).toFixed()} MB`;
  return [
    inTray
      ? { metric: "trayPss", value: median(sizesMb), note, excused }
      : { metric: "pssGrowth", value: growth(sizesMb), note, excused },
  ];
}

export const tray: Scenario = {
  summary: "memory under Electron while four rooms play, with the window closed",
  servers: ["pipewire"],
  timing: { runs: 1, settleSeconds: 35, measureSeconds: 10 },
  trials: () => [{ run: (stage, timing) => measureMemory(stage, timing, true) }],
};

export const growing: Scenario = {
  summary: "the growth of memory, headless",
  servers: ["pipewire"],
  isExtra: true,
  timing: { runs: 1, settleSeconds: 45, measureSeconds: 1800 },
  trials: () => [{ run: (stage, timing) => measureMemory(stage, timing, false) }],
};
