// Of several channels, the worst one counts.

import type { Purity, SkewResult } from "../analysis/judges";
import type { Reading } from "../report/results";
import type { CheckedTake } from "../rig/recorder";

type Figure = Pick<Reading, "value" | "note">;

export const LEFT_CHANNELS = [0, 2, 4, 6];
export const RIGHT_CHANNELS = [1, 3, 5, 7];
const SECONDS_LISTED = 8;

export function worstSkew({ p95Us, unmatchedPercent }: SkewResult): Figure {
  const note = `${unmatchedPercent.toFixed(1)}% of the windows did not match`;
  return { value: p95Us, note: unmatchedPercent > 0 ? note : undefined };
}

export function worstGlitches(
  channels: Purity[],
  { lostMs }: CheckedTake,
  kind: "glitches" | "dropouts" = "glitches",
): Figure {
  const worst = channels.reduce((a, b) => (b[kind] > a[kind] ? b : a));
  const listed = worst.glitchSeconds.slice(0, SECONDS_LISTED).join(", ");
  const note = `of ${worst.windows} windows${listed && `, first in seconds ${listed}`}`;
  return {
    value: worst[kind],
    note: note + (lostMs > 0 ? `; the graph lost ${lostMs} ms` : ""),
  };
}

export function worstThdn(channels: Purity[]): Figure {
  const worst = channels.reduce((a, b) => (b.thdnMedianDb > a.thdnMedianDb ? b : a));
  return { value: worst.thdnMedianDb, note: `p95 ${worst.thdnP95Db.toFixed(1)} dB` };
}
