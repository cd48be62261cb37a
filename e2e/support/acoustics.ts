// Made-up impulse responses at 48 kHz, with the traps that real ones have.

import { fft } from "./measure-fft";
import { noise } from "./sound-server-playback";

export type Response = Float32Array;

/** A loudspeaker's front, whose first swing opposes its largest. Its largest is at its fourth frame. */
const FRONT = [-0.15, -0.35, 0.3, 1, 0.4, -0.3, -0.4, -0.3, -0.2, -0.1, 0, 0.05, 0.05];

export interface RoomShape {
  seed: number;
  /** Each is a time after the direct sound, and a gain against it. */
  reflections?: [ms: number, gain: number][];
  /** The first samples of the reverberation, against the direct sound. */
  reverb?: number;
  /** Each rings at its frequency, with so much gain there against the direct sound. */
  modes?: [hz: number, gain: number][];
}

export function roomResponse({
  seed,
  reflections = [],
  reverb = 0.03,
  modes = [],
}: RoomShape): Response {
  const { sampleAt } = noise({ seconds: 1, peakDb: 0, seed });
  const air = Float32Array.from({ length: 19_200 }, (_, frame) => {
    const seconds = frame / 48_000;
    const ringing = modes.reduce(
      (sum, [hz, gain]) =>
        sum + (gain / 1440) * Math.exp(-seconds / 0.06) * Math.cos(2 * Math.PI * hz * seconds),
      0,
    );
    return ringing + (frame < 150 ? 0 : reverb * sampleAt(frame) * Math.exp(-seconds / 0.06));
  });
  for (const [ms, gain] of [[0, 1], ...reflections]) air[Math.round(48 * ms!)]! += gain!;
  return modes.length > 0 ? air : convolve(air, Float32Array.from(FRONT));
}

export function convolve(a: Float32Array, b: Float32Array): Float32Array {
  const length = a.length + b.length - 1;
  const size = 2 ** Math.ceil(Math.log2(length));
  const [x, y] = [a, b].map((samples) => {
    const spectrum = { re: new Float64Array(size), im: new Float64Array(size) };
    spectrum.re.set(samples);
    fft(spectrum);
    return spectrum;
  });
  const re = x!.re.map((one, at) => one * y!.re[at]! - x!.im[at]! * y!.im[at]!);
  const im = x!.re.map((one, at) => one * y!.im[at]! + x!.im[at]! * y!.re[at]!);
  fft({ re: im, im: re });
  return Float32Array.from(re.subarray(0, length), (one) => one / size);
}
