// A card that is split into rooms, and what they should play.

import { expect, vi } from "vitest";
import type { ServerKind } from "../../src/main/app/demo/private-server";
import { auxMap, FIVE_ONE, namedMap, SEVEN_ONE } from "./channel-maps";
import { peakDb, sineDb, tone } from "./measure";
import { startRecording, type Audio, type Recording } from "./recording";
import type { ReferenceServer } from "./reference-server";
import {
  startSoundServer,
  type AddedSink,
  type CardOptions,
  type SoundServer,
} from "./sound-server";

export const ROOMS = ["Front", "Rear", "Centre", "Side"] as const;

/** Tests take differing ones, so that no shape is the only one. The rooms are the first pairs. */
export const CARDS = {
  "7.1": { channelMap: SEVEN_ONE },
  /** It has no Side. */
  "5.1": { channelMap: FIVE_ONE },
  "10 named": { channelMap: namedMap(10), format: "s32le" },
  "14 AUX": { channelMap: auxMap(14) },
} satisfies Record<string, Omit<CardOptions, "name">>;

export type CardName = keyof typeof CARDS;

export interface Furnished {
  card: AddedSink;
  pairs: AddedSink[];
}

/** The sinks `card` and `pair1` to `pair4`, described as `ROOMS`. */
export async function furnish(server: SoundServer, shape: CardName): Promise<Furnished> {
  const card = await server.addCard({ name: "card", ...CARDS[shape] });
  const { channelMap } = CARDS[shape];
  const pairs: AddedSink[] = [];
  for (const [index, name] of ROOMS.slice(0, channelMap.length / 2).entries()) {
    pairs.push(
      await server.addPair({
        name: `pair${index + 1}`,
        master: "card",
        channels: channelMap.slice(2 * index, 2 * index + 2),
        properties: { "device.description": name },
      }),
    );
  }
  return { card, pairs };
}

export async function startHouse(
  kind: ServerKind,
  shape: CardName,
): Promise<Furnished & { server: SoundServer }> {
  const server = await startSoundServer(kind);
  return { server, ...(await furnish(server, shape)) };
}

export async function untilReady(reference: ReferenceServer, players: number): Promise<void> {
  const ready = (): number => reference.players().filter((player) => player.ready).length;
  await vi.waitFor(() => expect(ready()).toBe(players), { timeout: 20_000, interval: 25 });
}

export async function withRecording<T>(
  server: SoundServer,
  sink: string,
  listen: (recording: Recording) => Promise<T>,
): Promise<T> {
  const recording = await startRecording(server, sink);
  try {
    return await listen(recording);
  } finally {
    await recording.stop();
  }
}

/** Whose volume it is: the output's, or Roomtone's own gain. */
export type Control = "device" | "app";

/** Where a sine of -6 dBFS peaks at a volume. */
export function peakAt(volume: number, control: Control = "device"): number {
  return 20 * Math.log10(0.5 * (volume / 100) ** (control === "app" ? 1.5 : 3));
}

export function isSilent(samples: Float32Array): boolean {
  return samples.every((sample) => sample === 0);
}

/** Whether each room's left channel plays that sine at its volume, where 0 is silence. */
export function playsAt(volumes: number[], control?: Control): (window: Audio) => boolean {
  return (window) =>
    volumes.every((volume, room) => {
      const samples = window[2 * room]!;
      return volume === 0
        ? isSilent(samples)
        : Math.abs(peakDb(samples) - peakAt(volume, control)) < 0.1;
    });
}

export function isCleanTone(samples: Float32Array, rate = 48_000): boolean {
  return !isSilent(samples) && tone(samples, rate).glitches === 0;
}

/** Whether a channel has a sine of each frequency at its level, to 0.3 dB. With null, none of it. */
export function hasSines(samples: Float32Array, levelsDb: Record<number, number | null>): boolean {
  return Object.entries(levelsDb).every(([hertz, wantedDb]) => {
    const heardDb = sineDb(samples, Number(hertz));
    return wantedDb === null ? heardDb < -80 : Math.abs(heardDb - wantedDb) < 0.3;
  });
}
