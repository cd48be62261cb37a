// How much later one loudspeaker is than another, from repeated chirps. The microphone's clock
// drifts, and its recording may lose a piece. So each chirp is held against the reference's chirp
// before it and the one after it, which cancels the drift, and shows a loss as their disagreeing.

import { largestCluster, median, spreadOf } from "./statistics";

/** Beyond this, it is a piece that was lost. */
const MOST_DRIFT = 500e-6;
const DRIFT_SCATTER = 40e-6;
/** What the reference may wander by, at once and with the time between its chirps. */
const WANDER = { ms: 0.5, share: 10e-6 };
/** A hand puts a microphone back no better than to a third of a metre. */
const PUT_BACK_MS = 1;
export const LEAST_REPEATS = 3;
/** Repeats further apart than this disagree. */
export const MOST_SPREAD_MS = 0.5;

export interface Repeat {
  /** When it left the output, by the local clock. */
  leftMs: number;
  /** When it arrived by the recording's clock, less `leftMs`. */
  tookMs: number;
}

export interface Lateness {
  lateMs: number;
  spreadMs: number;
}

function stepsOf(repeats: Repeat[]): { spanMs: number; slope: number }[] {
  return repeats.slice(1).map(({ leftMs, tookMs }, index) => {
    const spanMs = leftMs - repeats[index]!.leftMs;
    return { spanMs, slope: (tookMs - repeats[index]!.tookMs) / spanMs };
  });
}

export class Repeats {
  private readonly drift: number;
  /** The usual time between two chirps of one loudspeaker. */
  private readonly roundMs: number;

  /** Takes those of each loudspeaker, in order. */
  constructor(all: Repeat[][]) {
    const steps = all.flatMap(stepsOf);
    const slopes = steps.map(({ slope }) => slope).filter((slope) => Math.abs(slope) < MOST_DRIFT);
    this.drift = median(largestCluster(slopes, DRIFT_SCATTER));
    this.roundMs = median(steps.map(({ spanMs }) => spanMs));
  }

  /** How far a loudspeaker's own repeats are from a steady clock. */
  scatterMs(repeats: Repeat[]): number {
    const misses = stepsOf(repeats).map(
      ({ slope, spanMs }) => Math.abs(slope - this.drift) * spanMs,
    );
    return repeats.length >= LEAST_REPEATS && !Number.isNaN(this.drift)
      ? median(misses)
      : Number.POSITIVE_INFINITY;
  }

  /** Null unless all but one of the repeats agree, on one answer. */
  against(reference: Repeat[], repeats: Repeat[]): Lateness | null {
    const answers = repeats.flatMap((repeat) => this.answersOf(repeat, reference));
    const needed = Math.max(LEAST_REPEATS, repeats.length - 1);
    const agreed = largestCluster(answers, MOST_SPREAD_MS);
    const rivals = largestCluster(
      answers.filter((one) => !agreed.includes(one)),
      MOST_SPREAD_MS,
    );
    if (agreed.length < needed || rivals.length >= needed) return null;
    // Half a second is a tenth of a millisecond more by a clock that is 200 ppm fast.
    return { lateMs: median(agreed) / (1 + this.drift), spreadMs: spreadOf(agreed) };
  }

  /** The same against several, whose chirps lie closer together, so that fewer losses fall between. */
  againstAll(placed: { repeats: Repeat[]; lateMs: number }[], repeats: Repeat[]): Lateness | null {
    const reference = placed.flatMap((one) =>
      one.repeats.map(({ leftMs, tookMs }) => ({
        leftMs,
        tookMs: tookMs - one.lateMs * (1 + this.drift),
      })),
    );
    return this.against(
      reference.toSorted((a, b) => a.leftMs - b.leftMs),
      repeats,
    );
  }

  private answersOf({ leftMs, tookMs }: Repeat, reference: Repeat[]): number[] {
    const before = reference.findLast((one) => one.leftMs < leftMs);
    const after = reference.find((one) => one.leftMs > leftMs);
    const from = (one: Repeat): number => tookMs - one.tookMs - this.drift * (leftMs - one.leftMs);
    const isNear = (one: Repeat): boolean => Math.abs(leftMs - one.leftMs) < 1.5 * this.roundMs;
    if (before && after) {
      const spanMs = after.leftMs - before.leftMs;
      const allowedMs =
        (isNear(before) && isNear(after) ? WANDER.ms : PUT_BACK_MS) + WANDER.share * spanMs;
      const differenceMs = from(after) - from(before);
      if (Math.abs(differenceMs) <= allowedMs)
        return [from(before) + (differenceMs * (leftMs - before.leftMs)) / spanMs];
    }
    return [before, after].flatMap((one) => (one && isNear(one) ? from(one) : []));
  }
}
