import { changes } from "./changes";
import { cpu, idle } from "./cpu";
import { instances, network } from "./instances";
import { latency } from "./latency";
import { launch } from "./launch";
import { load } from "./load";
import { memory, tray } from "./memory";
import { peers } from "./peers";
import { portaudio } from "./portaudio";
import { drift, exact } from "./purity";

export const SCENARIOS = {
  peers,
  instances,
  network,
  portaudio,
  exact,
  latency,
  changes,
  launch,
  cpu,
  idle,
  drift,
  load,
  memory,
  tray,
};

export type ScenarioName = keyof typeof SCENARIOS;
