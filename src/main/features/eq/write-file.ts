import { hasGain, type Eq, type Filter } from "../../../shared/eq";
import { headroomDb, toneFilters } from "../../../shared/eq-response";
import { TYPE_WORDS } from "./filter-line";

const CHANNELS = { left: "L", right: "R", both: "all" };

function wordsOf({ enabled, type, hz, gainDb, q }: Filter): string {
  // Equalizer APO takes a point with three digits after it for a mark of thousands.
  const frequency = String(hz).replace(/\.\d{3}$/, "$&0");
  const gain = hasGain(type) ? ` Gain ${Number(gainDb.toFixed(6))} dB` : "";
  return `${enabled ? "ON" : "OFF"} ${TYPE_WORDS[type][0]} Fc ${frequency} Hz${gain} Q ${q}`;
}

/** As Equalizer APO reads it. `readEqFile` also gets the tone controls back, by the comments. */
export function writeEqFile(eq: Eq): string {
  const lines = [`Preamp: ${Math.floor(Math.round(headroomDb(eq) * 1e6) / 1e4) / 100} dB`];
  for (const [name, filter] of Object.entries(toneFilters(eq))) {
    if (filter.gainDb !== 0) lines.push(`# Roomtone ${name}`, `Filter: ${wordsOf(filter)}`);
  }
  for (const [index, filter] of eq.filters.entries()) {
    if (filter.side !== eq.filters[index - 1]?.side)
      lines.push(`Channel: ${CHANNELS[filter.side ?? "both"]}`);
    lines.push(`Filter ${index + 1}: ${wordsOf(filter)}`);
  }
  if (eq.balance !== 0) lines.push(`# Roomtone balance: ${eq.balance}`);
  if (eq.mono) lines.push("# Roomtone mono: on");
  return `${lines.join("\n")}\n`;
}
