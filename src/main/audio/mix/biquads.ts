import { NO_FILTER } from "../../../shared/biquad";
import { SIDES, type Eq } from "../../../shared/eq";
import { balanceGain, biquadsOf, headroomDb } from "../../../shared/eq-response";
import type { Stereo } from "../sources/run";
import { MAX_BLOCK_FRAMES, type ResamplerKernel } from "./resampler";

const STRIDE_BYTES = MAX_BLOCK_FRAMES * Float32Array.BYTES_PER_ELEMENT;
const WORK_AT = 2 * STRIDE_BYTES;
const CHAIN_AT = WORK_AT + 2 * MAX_BLOCK_FRAMES * Float64Array.BYTES_PER_ELEMENT;
/** How many numbers each part of a chain has, and where in a section its states begin. */
const LAYOUT = { matrix: 4, section: 12, states: 8 };
/** A state that decays much further becomes denormal, which is slow. */
const SMALLEST_STATE = 1e-30;

export interface BiquadKernel extends Pick<ResamplerKernel, "memory"> {
  filter(...args: number[]): number;
}

export interface Filtered extends Stereo {
  /** No sample is larger. */
  peak: number;
}

/** An EQ's gains, coefficients and states, laid out as `assembly/biquads.ts` takes them. */
export type Chain = Float64Array;

export function chainOf(eq: Eq, sampleRate: number): Chain {
  const sides = SIDES.map((side) => ({ side, biquads: biquadsOf(eq, side, sampleRate) }));
  const count = 2 * Math.ceil(Math.max(...sides.map(({ biquads }) => biquads.length)) / 2);
  const chain = new Float64Array(LAYOUT.matrix + count * LAYOUT.section);
  const headroom = 10 ** (headroomDb(eq, sampleRate) / 20);
  for (const [lane, { side, biquads }] of sides.entries()) {
    let gain = headroom * balanceGain(eq, side);
    for (let index = 0; index < count; index++) {
      const { b0, b1, b2, a1, a2 } = biquads[index] ?? NO_FILTER;
      const at = LAYOUT.matrix + index * LAYOUT.section + lane;
      [b1 / b0 - a1, b2 / b0 - a2, a1, a2].forEach((term, place) => (chain[at + 2 * place] = term));
      gain *= b0;
    }
    if (eq.mono) chain[lane] = chain[2 + lane] = gain / 2;
    else chain[3 * lane] = gain;
  }
  return chain;
}

export class Biquads {
  private readonly audio: Filtered;
  private readonly chain: Float64Array;

  constructor(private readonly kernel: BiquadKernel) {
    kernel.memory.grow(1);
    const { buffer } = kernel.memory;
    this.audio = {
      left: new Float32Array(buffer, 0, MAX_BLOCK_FRAMES),
      right: new Float32Array(buffer, STRIDE_BYTES, MAX_BLOCK_FRAMES),
      peak: 0,
    };
    this.chain = new Float64Array(buffer, CHAIN_AT);
  }

  /** Moves the chain's states on. The result is valid until the next call. */
  run(chain: Chain, { left, right }: Stereo, from: number, frames: number): Filtered {
    const count = (chain.length - LAYOUT.matrix) / LAYOUT.section;
    this.audio.left.set(left.subarray(from, from + frames));
    this.audio.right.set(right.subarray(from, from + frames));
    this.chain.set(chain);
    const sectionsAt = CHAIN_AT + LAYOUT.matrix * Float64Array.BYTES_PER_ELEMENT;
    this.audio.peak = this.kernel.filter(
      CHAIN_AT,
      sectionsAt,
      count,
      0,
      STRIDE_BYTES,
      frames,
      WORK_AT,
    );
    for (let section = LAYOUT.matrix; section < chain.length; section += LAYOUT.section) {
      for (let at = section + LAYOUT.states; at < section + LAYOUT.section; at++) {
        const state = this.chain[at]!;
        // This also keeps one sample that is not a number from silencing the room for good.
        chain[at] = Math.abs(state) > SMALLEST_STATE ? state : 0;
      }
    }
    return this.audio;
  }
}
