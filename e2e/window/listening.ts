// What the mixer's tests observe: the sound server, what leaves an output, and a meter's pixels.

import type { Locator } from "@playwright/test";
import { peakDb } from "../support/measure";
import { startRecording } from "../support/recording";
import type { SoundServer } from "../support/sound-server";

export const SILENCE = [-Infinity, -100] as const;

export async function percents(sound: SoundServer, ...query: string[]) {
  const text = await sound.pactl(...query);
  return Array.from(text.matchAll(/(\d+)%/g), ([, value]) => Number(value));
}

export async function meterStreams(sound: SoundServer) {
  const text = await sound.pactl("list", "source-outputs");
  return text.split('media.name = "Level meter"').length - 1;
}

/** Waits until the sink's left channel peaks within the range, over a window of that length. */
export async function hear(
  sound: SoundServer,
  sink: string,
  [lowDb, highDb]: readonly [number, number],
  windowSeconds?: number,
) {
  const recording = await startRecording(sound, sink);
  try {
    await recording.until(
      ([left]) => left !== undefined && peakDb(left) >= lowDb && peakDb(left) <= highDb,
      undefined,
      windowSeconds,
    );
  } finally {
    await recording.stop();
  }
}

/** How much of the row's first meter is drawn, from 0 to 1. */
export async function meterLength(row: Locator) {
  const clip = await row
    .locator(".meter")
    .first()
    .evaluate((meter) => String(meter.computedStyleMap().get("clip-path")));
  return 1 - Number(/([\d.]+)%/.exec(clip)?.[1]) / 100;
}
