import { PROBE_RATE } from "../../audio/contract/probe";

const FULL_SCALE = { least: 0.999, frames: 5 };
/** With the input's own volume down, clipping shows as flat tops below full scale. */
const FLAT_TOPS = { least: 0.05, frames: 1200 };

/** A stretch of the microphone's recording. */
export interface Take {
  /** Counted from the start of the recording. */
  firstFrame: number;
  /** The sum of its channels. */
  samples: Float32Array;
  /** Of each frame, the largest of its channels. */
  peaks: Float32Array;
}

export function framesIn(ms: number): number {
  return Math.round((ms * PROBE_RATE) / 1000);
}

export function isClipped(peaks: Float32Array): boolean {
  const largest = peaks.reduce((most, peak) => Math.max(most, peak), 0);
  const countFrom = (least: number): number => peaks.filter((peak) => peak >= least).length;
  if (countFrom(FULL_SCALE.least) >= FULL_SCALE.frames) return true;
  // A clean sine also has a few frames at its very top.
  const enough = Math.max(FLAT_TOPS.frames, peaks.length / 25);
  return largest > FLAT_TOPS.least && countFrom(largest * 0.999_99) >= enough;
}
