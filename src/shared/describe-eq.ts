// An EQ in words, for the window and the command line.

import { FILTER_TYPES, hasGain, type Filter } from "./eq";

export function describeDecibels(db: number): string {
  const tenths = Number(db.toFixed(1));
  return `${tenths > 0 ? "+" : ""}${tenths + 0} dB`;
}

export function describeBalance(balance: number): string {
  return balance === 0 ? "centre" : `${balance < 0 ? "L" : "R"} ${Math.abs(balance)}`;
}

export function describeFilter({ type, hz, gainDb, q, side, enabled }: Filter): string {
  const parts = [
    FILTER_TYPES[type],
    `${Number(hz.toFixed(1))} Hz`,
    hasGain(type) && describeDecibels(gainDb),
    `Q ${Number(q.toFixed(2))}`,
    side && `${side} only`,
    !enabled && "off",
  ];
  return parts.filter(Boolean).join(", ");
}
