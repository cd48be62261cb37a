// What the players are given: loops of 24-bit stereo that repeat without a seam.

import { fft } from "../e2e/support/measure-fft";
import { noise } from "../e2e/support/sound-server-playback";

export const RATE = 48_000;
export const FULL_SCALE = 2 ** 23;
export const TONE_PEAK = 0.5;
export const COMB_HZ = [
  20, 50, 100, 200, 500, 1000, 2000, 4000, 6000, 8000, 10_000, 12_000, 14_000, 16_000, 17_000,
  18_000, 19_000, 20_000,
];
const LOOP_FRAMES = 10 * RATE;
const NOISE_TOP_HZ = 12_000;

export type Stereo = [left: Float32Array, right: Float32Array];

const SIGNALS = {
  /** Noise shows the skew and the tone shows glitches, in one recording. */
  mixed: (): Stereo => [lowNoise(), sines([997], TONE_PEAK)],
  /** Primes, so that no lost block is a whole number of periods. */
  tones: (): Stereo => [sines([997], TONE_PEAK), sines([9973], TONE_PEAK)],
  /** In the middle of each second, which is where the server says that one is due. */
  ticks: (): Stereo => [ticks(), ticks()],
  comb: (): Stereo => [sines(COMB_HZ, 0.04), sines(COMB_HZ, 0.04)],
};

export type SignalName = keyof typeof SIGNALS;

export function loopOf(name: SignalName): Stereo {
  const [left, right] = SIGNALS[name]();
  return [left.map(quantized), right.map(quantized)];
}

/** Interleaved 32-bit words, in which full scale is `scale`. */
export function toWords([left, right]: Stereo, scale: number): Int32Array {
  return Int32Array.from(
    { length: 2 * left.length },
    (_, index) => (index % 2 === 0 ? left : right)[index >> 1]! * scale,
  );
}

function quantized(sample: number): number {
  return Math.round(sample * FULL_SCALE) / FULL_SCALE;
}

function sines(frequenciesHz: number[], peak: number): Float32Array {
  const second = Float32Array.from({ length: RATE }, (_, frame) =>
    frequenciesHz.reduce((sum, hz) => sum + peak * Math.sin((2 * Math.PI * hz * frame) / RATE), 0),
  );
  return Float32Array.from({ length: LOOP_FRAMES }, (_, frame) => second[frame % RATE]!);
}

function ticks(): Float32Array {
  return Float32Array.from({ length: LOOP_FRAMES }, (_, frame) => {
    const fromTickMs = ((frame % RATE) / RATE - 0.5) * 1000;
    return TONE_PEAK * Math.exp(-((fromTickMs / 0.1) ** 2));
  });
}

/** Below 12 kHz, where every player's resampler is flat. */
function lowNoise(): Float32Array {
  const size = 2 ** Math.ceil(Math.log2(LOOP_FRAMES));
  const { sampleAt } = noise({ seconds: size / RATE });
  const re = Float64Array.from({ length: size }, (_, frame) => sampleAt(frame));
  const im = new Float64Array(size);
  fft({ re, im });
  const topBin = Math.round((NOISE_TOP_HZ / RATE) * size);
  for (const part of [re, im]) part.fill(0, topBin, size - topBin + 1);
  fft({ re: im, im: re });
  return Float32Array.from(re.subarray(0, LOOP_FRAMES), (sample) => sample / size);
}
