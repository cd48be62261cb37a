// What a virtual machine's host does to a measurement.

import { readFileSync } from "node:fs";

const STEAL_FIELD = 7;

/** The function returned gives the share of the processors' time that the host has taken since. */
export function startStealMeter(): () => number {
  const ticks = (): [stolen: number, all: number] => {
    const [line = ""] = readFileSync("/proc/stat", "utf8").split("\n");
    const fields = (line.match(/\d+/g) ?? []).slice(0, STEAL_FIELD + 1).map(Number);
    return [fields[STEAL_FIELD] ?? 0, fields.reduce((sum, value) => sum + value, 0)];
  };
  const [stolenBefore, allBefore] = ticks();
  return () => {
    const [stolen, all] = ticks();
    return (100 * (stolen - stolenBefore)) / (all - allBefore);
  };
}
