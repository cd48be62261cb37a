import { fileURLToPath } from "node:url";
import { startNetwork } from "../../e2e/support/network";
import { until } from "../progress";
import type { Reading } from "../report/results";
import { desktop } from "../rig/desktop";
import { HEADLESS } from "../rig/roomtone";
import type { Stage } from "../rig/stage";
import type { Scenario, Timing } from "./scenario";

const LISTENER = fileURLToPath(new URL("../rig/mdns-listener.ts", import.meta.url));

/** When each player was first heard of after `sinceUs`, in order. */
function firstHeardUs(output: string, sinceUs: number): number[] {
  const heard = new Map<string, number>();
  for (const [, time, name = ""] of output.matchAll(/^announced (\S+) (\S+)\n/gm)) {
    if (Number(time) > sinceUs && !heard.has(name)) heard.set(name, Number(time));
  }
  return [...heard.values()];
}

async function measureLaunch(stage: Stage, timing: Timing, windowed: boolean): Promise<Reading[]> {
  const { first, second, stop } = await startNetwork();
  stage.atEnd(stop);
  const listener = stage.start([...second.prefix, process.execPath, "--import=tsx", LISTENER]);
  await until("the mDNS listener", () => listener.output().includes("listening"));
  const { command, env } = windowed ? await desktop(stage, false) : { command: HEADLESS, env: {} };

  const readings: Reading[] = [];
  const endMs = performance.now() + timing.measureSeconds * 1000;
  while (performance.now() < endMs) {
    const app = stage.start([...first.prefix, ...command], env);
    const lastUs = (): number | undefined =>
      firstHeardUs(listener.output(), app.startedUs)[stage.pairs.length - 1];
    await until("every room to be advertised", () => lastUs() !== undefined);
    const value = (lastUs()! - app.startedUs) / 1000;
    readings.push({ metric: windowed ? "windowLaunch" : "headlessLaunch", value });
    await app.stop();
  }
  return readings;
}

export const launch: Scenario = {
  summary: "from launch until another host has heard of all four rooms, again and again",
  servers: ["pipewire"],
  timing: { runs: 1, settleSeconds: 0, measureSeconds: 8 },
  trials: () =>
    [false, true].map((windowed) => ({
      label: windowed ? "with the window" : "headless",
      run: (stage, timing) => measureLaunch(stage, timing, windowed),
    })),
};
