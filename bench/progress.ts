import { setTimeout as delay } from "node:timers/promises";

const CLEAR_LINE = "\r\u001b[K";
const LOGGED_STEP_SECONDS = 60;

/** Lets `seconds` pass, and shows how many are left. */
export async function pass(what: string, seconds: number): Promise<void> {
  const { isTTY } = process.stderr;
  const stepMs = isTTY ? 1000 : LOGGED_STEP_SECONDS * 1000;
  const endMs = performance.now() + seconds * 1000;
  for (let leftMs = seconds * 1000; leftMs > 1; leftMs = endMs - performance.now()) {
    const text = `  ${what}, ${Math.round(leftMs / 1000)} s left`;
    process.stderr.write(isTTY ? CLEAR_LINE + text : `${text}\n`);
    await delay(Math.min(stepMs, leftMs));
  }
  if (isTTY) process.stderr.write(CLEAR_LINE);
}

export async function until(
  what: string,
  holds: () => boolean | Promise<boolean>,
  timeoutSeconds = 60,
): Promise<void> {
  const deadlineMs = performance.now() + timeoutSeconds * 1000;
  while (!(await holds())) {
    if (performance.now() > deadlineMs) throw new Error(`Gave up waiting for ${what}.`);
    await delay(100);
  }
}

/** Takes a reading now, and at intervals until `work` is done. */
export async function readDuring<Reading>(
  work: Promise<unknown>,
  intervalMs: number,
  read: () => Reading | Promise<Reading>,
): Promise<Reading[]> {
  const done = work.then(() => true);
  const readings: Reading[] = [];
  do readings.push(await read());
  while (!(await Promise.race([done, delay(intervalMs, false, { ref: false })])));
  return readings;
}
