// What a virtual machine's host does to a measurement.

import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import type { Stage } from "./stage";

const STEAL_FIELD = 7;

/**
 * A virtual processor that has gone idle can take milliseconds to wake, where a real one takes
 * microseconds. Loops of idle priority keep them running, and yield to every other program.
 */
export function keepProcessorsAwake(stage: Stage): void {
  for (let core = 0; core < availableParallelism(); core++) {
    stage.start(["chrt", "--idle", "0", "sh", "-c", "while :; do :; done"]);
  }
}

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
