/** Covers the writer's queue, a quantum of capture, a quick device, and some jitter. */
const BASE_LATENCY_MS = 140;
const QUICK_DEVICE_MS = 30;
const STEP_MS = 20;

/** How long after an app plays a sound its group can be heard playing it, in every room at once. */
export function groupLatencyMs(largestDelayMs: number, slowestDeviceMs: number): number {
  const extraMs = Math.ceil(Math.max(0, slowestDeviceMs - QUICK_DEVICE_MS) / STEP_MS) * STEP_MS;
  return BASE_LATENCY_MS + extraMs + largestDelayMs;
}
