import { setTimeout as delay } from "node:timers/promises";
import { nowUs } from "../../base/clock";
import type { Outlet } from "../contract/stream";

const POLL_MS = 2;

export interface Readiness {
  /** The first local time at which all that are ready can begin a sound together. */
  localUs: number;
  allAreReady: boolean;
}

/** Waits until these can take a new sound. Nothing is written between its settling and its caller's going on. */
export async function whenReady(outlets: () => Outlet[], withinMs: number): Promise<Readiness> {
  const deadlineUs = nowUs() + withinMs * 1000;
  const isAwaited = ({ isComing, freeFromUs }: Outlet): boolean => isComing && freeFromUs === null;
  do await delay(POLL_MS);
  while (outlets().some(isAwaited) && nowUs() < deadlineUs);
  const all = outlets();
  return {
    localUs: Math.max(nowUs(), ...all.map(({ freeFromUs }) => freeFromUs ?? 0)),
    allAreReady: !all.some(isAwaited),
  };
}
