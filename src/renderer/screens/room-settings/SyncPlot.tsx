import type { ReactNode } from "react";
import { useAppState } from "../../state/mirror";
import { describeMicroseconds, HISTORY_MS, type SyncSample } from "./details";

const SMALLEST_RANGE_US = 200;

/** The first of 200, 500, 1000, 2000… that holds every sample, so that the scale seldom moves. */
function rangeOf(history: SyncSample[]): number {
  const largest = Math.max(
    SMALLEST_RANGE_US,
    ...history.map(({ errorUs }) => Math.abs(errorUs ?? 0)),
  );
  const decade = 10 ** Math.floor(Math.log10(largest));
  return decade * ([1, 2, 5].find((step) => step * decade >= largest) ?? 10);
}

/** In a box of 100 by 100, with now at the right and late at the top. The line breaks at silence. */
function pathOf(history: SyncSample[], rangeUs: number): string {
  const nowMs = history.at(-1)?.atMs ?? 0;
  const steps = history.map(({ atMs, errorUs }, index) => {
    if (errorUs === null) return "";
    const pen = (history[index - 1]?.errorUs ?? null) === null ? "M" : "L";
    const x = 100 - (100 * (nowMs - atMs)) / HISTORY_MS;
    return `${pen}${x.toFixed(2)} ${(50 - (50 * errorUs) / rangeUs).toFixed(2)}`;
  });
  return steps.join("");
}

export function SyncPlot({ history }: { history: SyncSample[] }): ReactNode {
  const deadBandUs = useAppState(({ correction }) => correction.deadBandUs);
  const rangeUs = rangeOf(history);
  const band = Math.min(50, (50 * deadBandUs) / rangeUs);
  const latestUs = history.at(-1)?.errorUs ?? null;
  return (
    <figure className="sync-plot">
      <figcaption>
        <strong>Sync error</strong>
        <span className="soft">last {HISTORY_MS / 1000} seconds</span>
        <strong>{latestUs === null ? "Not playing" : describeMicroseconds(latestUs)}</strong>
      </figcaption>
      <div>
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden>
          <rect y={50 - band} width={100} height={2 * band} />
          <line x2={100} y1={50} y2={50} />
          <path d={pathOf(history, rangeUs)} />
        </svg>
        <span>{describeMicroseconds(rangeUs)}, late</span>
        <span>{describeMicroseconds(-rangeUs)}, early</span>
      </div>
    </figure>
  );
}
