// A device that PortAudio can play to, whatever found it.

import type { Encoding } from "../../../native/portaudio/library";
import type { Identity } from "../identity";
import type { LeftOut } from "../output";

export interface DirectDevice {
  /** Differs once the device has been away. */
  key: string;
  /** What opens it: an ALSA PCM, or a name in PortAudio's list. */
  name: string;
  description: string;
  identity: Identity;
  sampleRate: number;
  encoding: Encoding;
  bitDepth: 16 | 24 | 32;
  channels: string[];
  /** A PCM of the user's leads to it, and plays in its place. */
  isCovered: boolean;
}

export interface Scan {
  devices: DirectDevice[];
  /** Sentences on devices that are there and cannot be used. */
  problems: string[];
  /** What else is no room, and why. */
  leftOut: LeftOut[];
}

export interface Scanner {
  intervalMs: number;
  /** Calls must not overlap. */
  scan(): Promise<Scan>;
}

/** By `snd_pcm_chmap_position`. */
const POSITIONS: Record<number, string> = {
  2: "mono",
  3: "front-left",
  4: "front-right",
  5: "rear-left",
  6: "rear-right",
  7: "front-center",
  8: "lfe",
  9: "side-left",
  10: "side-right",
  11: "rear-center",
};

/** Cards order their surround channels differently, so those are named only if the driver says. */
export function channelNames(count: number, positions: number[] = []): string[] {
  if (count <= 2) return count === 1 ? ["mono"] : ["front-left", "front-right"];
  const named = new Set(positions.flatMap((position) => POSITIONS[position] ?? []));
  return named.size === count ? [...named] : Array.from({ length: count }, (_, at) => `aux${at}`);
}
