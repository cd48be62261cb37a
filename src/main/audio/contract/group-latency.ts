import { extraLatencyMs } from "./stream";

/** Covers the writer's shallow queue, a period of recording, a quick device, and some jitter. */
const BASE_LATENCY_MS = 140;

/** How long after an app plays a sound its group can be heard playing it, in every room at once. */
export function groupLatencyMs(largestDelayMs: number, slowestDeviceMs: number): number {
  return BASE_LATENCY_MS + extraLatencyMs(slowestDeviceMs) + largestDelayMs;
}
