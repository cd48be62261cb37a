// How the audio worker's garbage is collected.

import { getHeapStatistics } from "node:v8";

const CHECK_MS = 2000;
const SLACK_BYTES = 4e6;

/** Played audio lies outside V8's heap, where 64 MB of it may pile up unnoticed. */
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
