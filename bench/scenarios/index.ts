import { cpu, idle } from "./cpu";
import { instances, network } from "./instances";
import { drift, exact } from "./purity";

export const SCENARIOS = { instances, network, drift, exact, cpu, idle };

export type ScenarioName = keyof typeof SCENARIOS;
