import type { Stereo } from "./run";

/** Mulberry32. */
export function seededRandom(seed: number): () => number {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let bits = Math.imul(seed ^ (seed >>> 15), seed | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** Frames `from` onward of a sine of -6 dBFS, inverted on the right. */
export function sineChunk(hz: number, rate: number, from: number, frames: number): Stereo {
  const left = Float32Array.from(
    { length: frames },
    (_, frame) => 0.5 * Math.sin((2 * Math.PI * hz * (from + frame)) / rate),
  );
  return { left, right: left.map((sample) => -sample) };
}
