// When one chirp first reached the microphone, how loud it was, and the shape of its front.

import { PROBE_RATE, renderProbe, SWEEPS } from "../../audio/contract/probe";
import { band, Deconvolution, powersOf } from "./deconvolution";
import { dbOfPower, indexOfLargest, mean } from "./statistics";
import { framesIn, isClipped, type Take } from "./take";

/** From the chirp leaving its output to its being recorded. */
export const SEARCH_MS = { from: -100, to: 950 };
/** The loudest arrival can come this long after the first. The noise is judged just before that. */
const LOOK_BACK_MS = 80;
const NOISE_MS = 100;
const LEVEL_MS = 300;
const CHIRP_MS = SWEEPS.chirp.seconds * 1000;
/** What to record, counted from the chirp leaving its output. */
export const CHIRP_TAKE_MS = {
  from: SEARCH_MS.from - 2 * LOOK_BACK_MS - NOISE_MS,
  to: SEARCH_MS.to + LOOK_BACK_MS + LEVEL_MS + CHIRP_MS,
};
const BLOCK_FRAMES = framesIn(10);
/** Each is of the loudest arrival. */
const BELOW_DB = {
  /** The first arrival is the first peak above this. */
  first: 20,
  /** A peak above this, well before that one, may be the first just as well. */
  doubtful: 26,
  /** Noise has to be below the one for the first arrival to stand out, and below the other for there to be a chirp at all. */
  noise: 30,
  heard: 16,
};
const WELL_BEFORE_MS = 0.3;
/** Noise seldom has a peak this far above its mean. */
const NOISE_PEAKS_DB = 12;
const FRONT_MS = { from: -0.7, to: 1.7 };
/** -100 dB. */
const LEAST_POWER = 1e-10;

export interface Arrival {
  /** By the recording's own clock. */
  recordedMs: number;
  /** For pink noise, with its reverberation. Its zero means nothing. */
  levelDb: number;
  /** The wave around the arrival. */
  front: Float32Array;
}

export type Flaw = "unheard" | "noisy" | "clipped" | "indirect";

/** Mostly treble, whose first arrival is the sharpest. */
const timingBand = (hz: number): number => band(hz, [150, 3000], [7000, 13_500]);
const pinkBand = (hz: number): number =>
  band(hz, [150, 250], [6000, 10_000]) * Math.sqrt(1000 / hz);

function noiseBefore(powers: Float64Array, frame: number): number {
  const end = frame - framesIn(LOOK_BACK_MS);
  return mean(powers.subarray(end - framesIn(NOISE_MS), end));
}

/** By how far it rises over what came before, since the last room may still ring louder than this one. */
function loudestOf(powers: Float64Array): number {
  const from = framesIn(SEARCH_MS.from - CHIRP_TAKE_MS.from);
  const to = framesIn(SEARCH_MS.to - CHIRP_TAKE_MS.from);
  const least = powers[indexOfLargest(powers, 0, to)]! * 1e-6 + LEAST_POWER;
  let best = { frame: from, rise: 0 };
  for (let start = from; start < to; start += BLOCK_FRAMES) {
    const frame = indexOfLargest(powers, start, start + BLOCK_FRAMES);
    const rise = powers[frame]! / (noiseBefore(powers, start) + least);
    if (rise > best.rise) best = { frame, rise };
  }
  return indexOfLargest(
    powers,
    best.frame - framesIn(LOOK_BACK_MS),
    best.frame + framesIn(LOOK_BACK_MS),
  );
}

function firstPeakAbove(powers: Float64Array, least: number, loudest: number): number {
  let frame = loudest - framesIn(LOOK_BACK_MS);
  while (powers[frame]! < least || powers[frame + 1]! > powers[frame]!) frame++;
  return frame;
}

function refined(powers: Float64Array, frame: number): number {
  const [before, at, after] = [powers[frame - 1]!, powers[frame]!, powers[frame + 1]!];
  return frame + (before - after) / (2 * (before - 2 * at + after));
}

export class ArrivalFinder {
  private readonly deconvolution = new Deconvolution(renderProbe("chirp"), 2 ** 17);

  /** `take` spans `CHIRP_TAKE_MS`. */
  find({ firstFrame, samples, peaks }: Take): Arrival | Flaw {
    const { deconvolution } = this;
    const spectrum = deconvolution.spectrumOf(samples);
    const powers = powersOf(deconvolution.responseOf(spectrum, timingBand));
    const loudest = loudestOf(powers);
    const below = (db: number): number => powers[loudest]! / 10 ** (db / 10);
    const noise = noiseBefore(powers, loudest) + LEAST_POWER;
    if (!(noise < below(BELOW_DB.heard))) return "unheard";
    if (isClipped(peaks.subarray(loudest, loudest + framesIn(CHIRP_MS)))) return "clipped";
    if (noise > below(BELOW_DB.noise)) return "noisy";

    const first = firstPeakAbove(powers, below(BELOW_DB.first), loudest);
    const faintest = Math.max(below(BELOW_DB.doubtful), noise * 10 ** (NOISE_PEAKS_DB / 10));
    if (firstPeakAbove(powers, faintest, loudest) < first - framesIn(WELL_BEFORE_MS))
      return "indirect";

    const response = deconvolution.responseOf(spectrum, pinkBand);
    const pink = powersOf(response);
    const level = mean(pink.subarray(first - BLOCK_FRAMES, first + framesIn(LEVEL_MS)));
    const start = first + framesIn(FRONT_MS.from);
    return {
      recordedMs: ((firstFrame + refined(powers, first)) * 1000) / PROBE_RATE,
      levelDb: dbOfPower(level - noiseBefore(pink, loudest)),
      front: Float32Array.from(
        { length: framesIn(FRONT_MS.to - FRONT_MS.from) },
        (_, at) => response[2 * (start + at)]!,
      ),
    };
  }
}
