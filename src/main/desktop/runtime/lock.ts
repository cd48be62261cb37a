import { mkdir, rm, stat, utimes } from "node:fs/promises";
import { setTimeout as delay } from "node:timers/promises";
import { codeOf } from "../../base/errors";

const HEARTBEAT_MS = 1000;
const ABANDONED_AFTER_MS = 15_000;
const POLL_MS = 100;

/**
 * Runs `work` while no other process does. The holder keeps touching the lock, so one that was left
 * by a killed process is seen to be old, and taken over.
 */
export async function withLock(path: string, work: () => Promise<void>): Promise<void> {
  while (!(await take(path))) {
    // Under a second lock, or a slow waiter could remove the lock that a quick one has just taken.
    const takeover = `${path}.takeover`;
    if (await take(takeover)) {
      await removeIfAbandoned(path);
      await rm(takeover, { recursive: true, force: true });
    } else {
      await removeIfAbandoned(takeover);
    }
    await delay(POLL_MS);
  }
  const heartbeat = setInterval(() => {
    utimes(path, new Date(), new Date()).catch(() => clearInterval(heartbeat));
  }, HEARTBEAT_MS);
  try {
    await work();
  } finally {
    clearInterval(heartbeat);
    await rm(path, { recursive: true, force: true });
  }
}

async function take(path: string): Promise<boolean> {
  try {
    await mkdir(path);
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw error;
  }
}

async function removeIfAbandoned(path: string): Promise<void> {
  const lock = await stat(path).catch(() => null);
  if (lock !== null && Math.abs(Date.now() - lock.mtimeMs) > ABANDONED_AFTER_MS) {
    await rm(path, { recursive: true, force: true });
  }
}
