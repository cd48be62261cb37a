import { openSync, writeSync } from "node:fs";
import { messageOf } from "../../src/main/base/errors";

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
