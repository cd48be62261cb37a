// How the audio worker's garbage is collected.

import { getHeapStatistics, setFlagsFromString } from "node:v8";

const CHECK_MS = 4000;
const SLACK_BYTES = 8e6;

/**
 * Call before the worker starts. It would wait for V8's helper threads, which lack its priority:
 * on a busy computer that has made a collection of half a millisecond last 200.
 */
export function prepareCollector(): void {
  // Not --no-parallel-marking: set this late, it aborts the process.
  setFlagsFromString("--no-parallel-scavenge --no-concurrent-array-buffer-sweeping --expose-gc");
}

/** In the worker. Played audio lies outside V8's heap, where 64 MB of it may pile up unnoticed. */
export function collectPlayedAudio(): void {
  const collect = globalThis.gc as ((options?: { type: "minor" }) => void) | undefined;
  const heldBytes = (): number => getHeapStatistics().external_memory;
  let neededBytes = heldBytes();
  const hasPiledUp = (): boolean => heldBytes() > neededBytes + SLACK_BYTES;
  setInterval(() => {
    neededBytes = Math.min(neededBytes, heldBytes());
    if (hasPiledUp()) collect?.({ type: "minor" });
    if (!hasPiledUp()) return;
    collect?.();
    neededBytes = heldBytes();
  }, CHECK_MS).unref();
}
