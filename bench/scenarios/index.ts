import { changes } from "./changes";
import { cpu, idle } from "./cpu";
import { eq } from "./eq";
import { instances, network } from "./instances";
import { latency } from "./latency";
import { launch } from "./launch";
import { lipSync } from "./lip-sync";
import { load } from "./load";
import { growing, tray } from "./memory";
import { onTime } from "./on-time";
import { peers, streams } from "./peers";
import { portaudio } from "./portaudio";
import { drift, formats } from "./purity";
import { crowd, players, speakers } from "./speakers";

export const SCENARIOS = {
  peers,
  streams,
  instances,
  network,
  speakers,
  players,
  crowd,
  "on-time": onTime,
  "lip-sync": lipSync,
  portaudio,
  formats,
  latency,
  changes,
  launch,
  cpu,
  eq,
  idle,
  drift,
  load,
  tray,
  growth: growing,
};

export type ScenarioName = keyof typeof SCENARIOS;
