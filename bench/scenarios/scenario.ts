import type { ServerKind } from "../../src/main/app/demo/private-server";
import type { Player, Reading } from "../report/results";
import type { Stage } from "../rig/stage";

export interface Timing {
  runs: number;
  settleSeconds: number;
  measureSeconds: number;
}

export interface Choices {
  players: Player[];
  rooms: number[];
  ppm: number[];
}

/** What is done on one fresh stage. */
export interface Trial {
  label?: string;
  /** Roomtone by default. */
  player?: Player;
  run(this: void, stage: Stage, timing: Timing): Promise<Reading[]>;
}

export interface Scenario {
  summary: string;
  /** The only ones that it runs on. */
  servers?: ServerKind[];
  /** It takes too long for the default run. */
  isExtra?: true;
  timing: Timing;
  trials(this: void, choices: Choices): Trial[];
}
