// What a virtual machine's host does to a measurement.

import { openSync, readFileSync, writeSync } from "node:fs";
import { messageOf } from "../../src/main/errors";

const STEAL_FIELD = 7;

/**
 * A virtual processor that has gone idle can take milliseconds to wake, where a real one takes
 * microseconds. This asks Linux to poll instead, until this process ends. It takes root.
 */
export function keepProcessorsAwake(): void {
  try {
    writeSync(openSync("/dev/cpu_dma_latency", "r+"), new Int32Array([0]));
  } catch (error) {
    console.error(`Idle processors will sleep (${messageOf(error)}).`);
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
