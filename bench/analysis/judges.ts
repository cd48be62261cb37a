// What a recording shows. Channels 0 and 1 are the first room, 2 and 3 the second, and so on.

import { GLITCH_DB, percentile, skew, tone, type Tone } from "../../e2e/support/measure";
import { taperedSpectrum } from "../../e2e/support/measure-fft";
import type { Audio } from "../../e2e/support/recording";
import { COMB_HZ, loopOf, RATE } from "../signals";
import { hasDropout } from "./dropouts";
import { median } from "./statistics";

/** A tone's band is wide enough for the window's skirts, and for the tone to be off its pitch. */
const BAND_HZ = 8;
const BAND_SHARE = 0.002;

export interface SkewResult {
  /** Of the room that is furthest from the first. */
  p95Us: number;
  unmatchedPercent: number;
}

export interface Purity {
  /** Windows of 50 ms. */
  windows: number;
  glitches: number;
  /** The glitches that are more than a correction by single samples. */
  dropouts: number;
  thdnMedianDb: number;
  thdnP95Db: number;
  /** The seconds of the take in which the glitches fell. */
  glitchSeconds: number[];
}

/** Rooms that are locked together record the same samples, which need measuring only once. */
function measureEach<T>(channels: Audio, measure: (samples: Float32Array) => T): T[] {
  const bytes = channels.map((one) => Buffer.from(one.buffer, one.byteOffset, one.byteLength));
  const results: T[] = [];
  for (const [index, samples] of channels.entries()) {
    const twin = bytes.findIndex((other) => other.equals(bytes[index]!));
    results.push(twin < index ? results[twin]! : measure(samples));
  }
  return results;
}

function leftsOf(audio: Audio): Audio {
  return audio.filter((_, channel) => channel % 2 === 0);
}

/** From the noise in the left channels. */
function skewBetweenRooms(seconds: Iterable<Audio>): SkewResult {
  const lagsUs: (number | null)[][] = [];
  for (const audio of seconds) {
    const [first, ...others] = leftsOf(audio);
    measureEach(others, (other) => skew(first!, other, RATE)).forEach((result, room) =>
      (lagsUs[room] ??= []).push(...result.lagsUs),
    );
  }
  const sizesUs = lagsUs.map((room) => room.filter((lag) => lag !== null).map(Math.abs));
  const matchedShare = Math.min(...sizesUs.map((room) => room.length)) / (lagsUs[0]?.length ?? 0);
  if (!(matchedShare > 0.5)) throw new Error("The rooms did not play the same sound together.");
  return {
    p95Us: Math.max(...sizesUs.map((room) => percentile(room, 95))),
    unmatchedPercent: 100 * (1 - matchedShare),
  };
}

interface Lag {
  /** Of its size. */
  p95Us: number;
  /** Positive: behind. */
  medianUs: number;
  note: string | undefined;
}

/** For each of these channels, which play the first one's noise. */
function lagsBehindFirst(seconds: Iterable<Audio>, channels: number[]): Lag[] {
  const bySecond = Array.from(seconds, (audio) =>
    channels.map((channel) => skew(audio[0]!, audio[channel]!, RATE).lagsUs),
  );
  return channels.map((_, index) => {
    const all = bySecond.flatMap((second) => second[index]!);
    const lagsUs = all.filter((lag) => lag !== null);
    if (lagsUs.length <= all.length / 2)
      throw new Error("A speaker did not play the room's sound.");
    const note =
      lagsUs.length < all.length
        ? `${all.length - lagsUs.length} of ${all.length} windows did not match`
        : undefined;
    return { p95Us: percentile(lagsUs.map(Math.abs), 95), medianUs: median(lagsUs), note };
  });
}

function judgeTone(samples: Float32Array): Tone & { dropouts: number } {
  const judged = tone(samples, RATE);
  const size = samples.length / judged.windows;
  const dropouts = judged.thdnDb.filter((db, index) => {
    const window = samples.subarray(index * size, (index + 1) * size);
    return db > GLITCH_DB && hasDropout(window, judged.frequencyHz, RATE);
  });
  return { ...judged, dropouts: dropouts.length };
}

/** For each of these channels, which play a sine. */
function purity(seconds: Iterable<Audio>, channels: number[]): Purity[] {
  const bySecond = Array.from(seconds, (audio) =>
    measureEach(
      channels.map((channel) => audio[channel]!),
      judgeTone,
    ),
  );
  return channels.map((_, index) => {
    const tones = bySecond.map((second) => second[index]!);
    const thdnDb = tones.flatMap((second) => second.thdnDb);
    return {
      windows: thdnDb.length,
      glitches: tones.reduce((sum, second) => sum + second.glitches, 0),
      dropouts: tones.reduce((sum, second) => sum + second.dropouts, 0),
      thdnMedianDb: median(thdnDb),
      thdnP95Db: percentile(thdnDb, 95),
      glitchSeconds: tones.flatMap(({ glitches }, second) => (glitches > 0 ? second : [])),
    };
  });
}

function combLevelsDb(second: Float32Array): number[] {
  const { re, im } = taperedSpectrum(second, second.length);
  const binOf = (hz: number): number => Math.round((hz / RATE) * re.length);
  return COMB_HZ.map((hz) => {
    const halfHz = BAND_HZ + hz * BAND_SHARE;
    let power = Number.MIN_VALUE;
    for (let bin = binOf(hz - halfHz); bin <= binOf(hz + halfHz); bin++) {
      power += re[bin]! ** 2 + im[bin]! ** 2;
    }
    return 10 * Math.log10(power);
  });
}

/** The largest difference in level between a tone of the comb as sent and as the first room played it. */
function flatnessDb(seconds: Iterable<Audio>): number {
  const sent = combLevelsDb(loopOf("comb")[0].subarray(0, RATE));
  const heard = Array.from(seconds, (audio) => combLevelsDb(audio[0]!));
  return Math.max(
    ...sent.map((sentDb, index) => Math.abs(median(heard.map((db) => db[index]!)) - sentDb)),
  );
}

export const JUDGES = { skewBetweenRooms, lagsBehindFirst, purity, flatnessDb };
