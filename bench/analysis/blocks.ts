import { closeSync, openSync, readSync } from "node:fs";
import type { Audio } from "../../e2e/support/recording";
import { RATE } from "../signals";

const CHANNELS = 8;
export const FRAME_BYTES = CHANNELS * Float32Array.BYTES_PER_ELEMENT;

/** A stretch of a recording. */
export interface Take {
  path: string;
  fromFrame: number;
  frames: number;
}

export function channelOf(interleaved: Float32Array, channel: number): Float32Array {
  const samples = new Float32Array(Math.floor(interleaved.length / CHANNELS));
  for (let frame = 0; frame < samples.length; frame++) {
    samples[frame] = interleaved[frame * CHANNELS + channel]!;
  }
  return samples;
}

/** The take's whole seconds, one at a time. */
export function* secondsOf({ path, fromFrame, frames }: Take): Generator<Audio> {
  const file = openSync(path, "r");
  const block = new Float32Array(RATE * CHANNELS);
  try {
    for (let done = 0; done + RATE <= frames; done += RATE) {
      const bytes = readSync(file, block, { position: (fromFrame + done) * FRAME_BYTES });
      if (bytes < block.byteLength) throw new Error("The recording is shorter than its take.");
      yield Array.from({ length: CHANNELS }, (_, channel) => channelOf(block, channel));
    }
  } finally {
    closeSync(file);
  }
}
