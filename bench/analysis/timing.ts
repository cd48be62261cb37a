// When something in a recording was played.

import { RATE } from "../signals";
import { median } from "./statistics";

/** Pieces that arrive this close together are one block of the sound server's. */
const SAME_BLOCK_US = 2000;
const AUDIBLE = 1e-4;
/** A period of the tone, and a little more. */
const PERIOD_FRAMES = 50;

export interface Arrival {
  firstFrame: number;
  localUs: number;
}

/**
 * A sound server hands its monitor a block when it hands the card that block, so the block begins
 * to play as it arrives. The median over all blocks leaves out the recorder's own buffering and
 * hiccups. Its usual time to wake stays in, as does any cycle that PipeWire's monitor lags by, so
 * this errs on the late side.
 */
export function playedAtUs(frame: number, arrivals: Arrival[]): number {
  const blocks = arrivals.filter(
    ({ localUs }, index) => index > 0 && localUs - arrivals[index - 1]!.localUs > SAME_BLOCK_US,
  );
  return median(
    blocks.map(({ firstFrame, localUs }) => localUs + ((frame - firstFrame) / RATE) * 1e6),
  );
}

/** Negative if there is none. */
export function firstAudibleFrame(samples: Float32Array): number {
  return samples.findIndex((sample) => Math.abs(sample) > AUDIBLE);
}

/** Where a tone whose peak falls from `fromPeak` to `toPeak` is halfway. Negative if nowhere. */
export function halfwayFrame(samples: Float32Array, fromPeak: number, toPeak: number): number {
  const halfway = (fromPeak + toPeak) / 2;
  const last = samples.findLastIndex((sample) => Math.abs(sample) > halfway);
  return last + PERIOD_FRAMES < samples.length ? last : -1;
}
