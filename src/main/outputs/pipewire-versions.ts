// The PipeWire releases that changed how its config is read, or what it can do.

import type { ServerSnapshot } from "../../native/pulse/introspect";

const SINCE = {
  /** A backslash in a module's argument escapes the next character. */
  argumentEscapes: [0, 3, 67],
  /** Before, stereo was spread over all speakers unless a file said otherwise. */
  upmixOffByDefault: [0, 3, 68],
  blockSinkVolume: [0, 3, 72],
  /** A sink can pass on the latency that lies behind its monitor. */
  monitorPassthrough: [1, 0, 0],
  /** Nothing of an app's stereo plays on a sink that has only rear or side channels. */
  strictChannelNames: [1, 0, 0],
  /** Before, the user's drop-ins were read first, so the system's won. */
  userDropInsLast: [1, 0, 4],
  /** A file with a fault is skipped whole. Before, it was read up to the fault, or misread. */
  strictSyntax: [1, 1, 81],
  allowModuleLoading: [1, 1, 81],
  /** Before, AUX channels that stand beside named ones are silenced. From here on, that is unknown. */
  auxBesideNamed: [1, 5, 0],
  /** Before, a drop-in was skipped if one of its name had been read from another folder. */
  sameNameDropIns: [1, 5, 81],
} as const;

/** Null under PulseAudio. */
export function pipeWireVersionOf(snapshot: Pick<ServerSnapshot, "serverName">): string | null {
  return /PipeWire ([\d.]+)/.exec(snapshot.serverName)?.[1] ?? null;
}

/** An unknown version counts as the newest. */
export function pipeWireHas(feature: keyof typeof SINCE, version: string | null): boolean {
  const parts = /(\d+)\.(\d+)(?:\.(\d+))?/.exec(version ?? "")?.slice(1);
  if (!parts) return true;
  const differences = SINCE[feature].map((since, index) => Number(parts[index] ?? 0) - since);
  return (differences.find((difference) => difference !== 0) ?? 0) >= 0;
}
