import { useEffect, useState } from "react";
import type { RoomDetails } from "../../../shared/room-settings";
import { request } from "../../state/commands";
import { pollWhileVisible } from "../../state/poll";

const POLL_MS = 250;
export const HISTORY_MS = 30_000;

export interface SyncSample {
  atMs: number;
  /** Null while nothing played. */
  errorUs: number | null;
}

interface LiveDetails extends RoomDetails {
  history: SyncSample[];
}

export function useLiveDetails(room: string): LiveDetails {
  const [live, setLive] = useState<LiveDetails>({ clock: null, playback: null, history: [] });
  useEffect(
    () =>
      pollWhileVisible(POLL_MS, async () => {
        const reply = await request({ type: "room/details/read", room });
        if (!reply.ok) return;
        const atMs = performance.now();
        const sample = { atMs, errorUs: reply.value.playback?.syncErrorUs ?? null };
        setLive(({ history }) => ({
          ...reply.value,
          history: [...history.filter((old) => atMs - old.atMs < HISTORY_MS), sample],
        }));
      }),
    [room],
  );
  return live;
}

/** With its sign, in the unit that suits its size. */
export function describeMicroseconds(us: number): string {
  const size = Math.abs(us);
  const sign = Math.round(size) === 0 ? "" : us < 0 ? "−" : "+";
  if (size < 999.5) return `${sign}${Math.round(size)} µs`;
  if (size < 1e6) return `${sign}${Number((size / 1000).toFixed(1))} ms`;
  return `${sign}${(size / 1e6).toLocaleString("en", { maximumFractionDigits: 3 })} s`;
}
