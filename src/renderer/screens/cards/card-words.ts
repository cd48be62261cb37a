import type { CardState } from "../../../shared/pairs";
import { count } from "../../../shared/words";

export const KEEP_LABEL = "Keep without Roomtone";

/** "8 channels, 2 free · Analog Surround 7.1". */
export function describeCard({ present, channels, pairs, proposed, profile }: CardState): string {
  if (!present) return "Unplugged";
  const free = proposed.flatMap((pair) => pair.channels).length;
  const use = pairs.length === 0 ? "not split" : free === 0 ? "all in pairs" : `${free} free`;
  return `${count(channels.length, "channel")}, ${use}${profile ? ` · ${profile.description}` : ""}`;
}

export function canSplit({ present, proposed, widerProfiles }: CardState): boolean {
  return present && proposed.length + widerProfiles.length > 0;
}
