// A room's frequency response from sweeps.

import { logSpaced } from "../../../shared/biquad";
import { PROBE_RATE, renderProbe, SWEEPS } from "../../audio/contract/probe";
import { SEARCH_MS, type Flaw } from "./arrival";
import { band, Deconvolution, powersOf } from "./deconvolution";
import { dbOfPower, indexOfLargest, mean, median } from "./statistics";
import { framesIn, isClipped, type Take } from "./take";

/** Where every curve has its values. */
export const GRID_HZ = logSpaced(20, 16_000, 24);
/** Where the deviation is judged. */
const BASS_HZ = { from: 40, to: 300 };
/** Each point of a curve is the mean power over so many octaves. */
const SMOOTHING_OCTAVES = 1 / 6;
const WINDOW_MS = { before: 40, after: 500, fade: 200 };
/** The response has died away by then, and what is left is noise. */
const NOISE_AFTER_MS = 1000;
const LEAST_ABOVE_NOISE_DB = 15;
/** Of the bass. */
const LEAST_CLEAR_SHARE = 0.5;
const SWEEP_MS = SWEEPS.sweep.seconds * 1000;
/** What to record, counted from the sweep leaving its output. */
export const SWEEP_TAKE_MS = {
  from: SEARCH_MS.from - WINDOW_MS.before,
  to: SEARCH_MS.to + SWEEP_MS + 1000,
};

/** By `GRID_HZ`. */
export interface Spectrum {
  db: number[];
  /** Well above the noise. */
  isClear: boolean[];
}

export function inBass<T>(values: T[]): T[] {
  return values.filter((_, at) => GRID_HZ[at]! >= BASS_HZ.from && GRID_HZ[at]! <= BASS_HZ.to);
}

/** RMS, about its own mean. */
export function deviationDb(db: number[]): number {
  const middle = mean(inBass(db));
  return Math.sqrt(mean(inBass(db).map((one) => (one - middle) ** 2)));
}

export function averageOf(spectra: Spectrum[]): Spectrum {
  return {
    db: GRID_HZ.map((_, at) => dbOfPower(mean(spectra.map(({ db }) => 10 ** (db[at]! / 10))))),
    isClear: GRID_HZ.map((_, at) => spectra.every(({ isClear }) => isClear[at])),
  };
}

/** Whether two sweeps at one spot gave the same. */
export function agree(a: Spectrum, b: Spectrum): boolean {
  const differences = inBass(
    a.db.map((one, at) => (a.isClear[at] && b.isClear[at] ? Math.abs(one - b.db[at]!) : 0)),
  );
  return median(differences) < 1 && Math.max(...differences) < 4;
}

export class SpectrumFinder {
  private readonly deconvolution = new Deconvolution(renderProbe("sweep"), 2 ** 18);

  /** `take` spans `SWEEP_TAKE_MS`. */
  find({ samples, peaks }: Take): Spectrum | Flaw {
    const { deconvolution } = this;
    const response = deconvolution.responseOf(deconvolution.spectrumOf(samples), (hz) =>
      band(hz, [12, 19], [17_000, 20_000]),
    );
    const powers = powersOf(response);
    const loudest = indexOfLargest(
      powers,
      framesIn(WINDOW_MS.before),
      framesIn(SEARCH_MS.to - SWEEP_TAKE_MS.from),
    );
    const db = this.smoothed(response, loudest);
    const noiseDb = this.smoothed(response, loudest + framesIn(NOISE_AFTER_MS));
    const aboveDb = db.map((one, at) => one - Math.max(-100, noiseDb[at]!));
    const isClear = aboveDb.map((one) => one >= LEAST_ABOVE_NOISE_DB);
    if (!(Math.max(median(aboveDb), median(inBass(aboveDb))) > 3)) return "unheard";
    if (isClipped(peaks)) return "clipped";
    return mean(inBass(isClear).map(Number)) < LEAST_CLEAR_SHARE ? "noisy" : { db, isClear };
  }

  private smoothed(response: Float64Array, arrival: number): number[] {
    const { before, after, fade } = WINDOW_MS;
    const start = arrival - framesIn(before);
    const wave = Float64Array.from(
      { length: framesIn(before + after) },
      (_, at) =>
        response[2 * (start + at)]! *
        band((at * 1000) / PROBE_RATE, [0, before / 2], [before + after - fade, before + after]),
    );
    const powers = powersOf(this.deconvolution.spectrumOf(wave));
    const binOf = (hz: number): number => Math.round((hz * this.deconvolution.size) / PROBE_RATE);
    const reach = 2 ** (SMOOTHING_OCTAVES / 2);
    return GRID_HZ.map((hz) =>
      dbOfPower(mean(powers.subarray(binOf(hz / reach), binOf(hz * reach) + 1))),
    );
  }
}
