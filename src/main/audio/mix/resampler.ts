import type { Run, Stereo } from "../sources/run";
import { designFilter, PHASES } from "./sinc-filter";

export const MAX_BLOCK_FRAMES = 2048;
/** Room for a block that is read at up to 24 times the output's rate, and the filter around it. */
const WINDOW_FRAMES = 26 * MAX_BLOCK_FRAMES;
/** How far around a position its filter, or a taper, can reach. */
export const RING_FRAMES = 256;
/** Equal positions, counted from different starts, differ by rounding. */
const SAME_FRAMES = 1e-4;
const FLOAT = Float32Array.BYTES_PER_ELEMENT;
const PAGE_BYTES = 65_536;

const OUTPUT_AT = 0;
const WINDOW_AT = OUTPUT_AT + 2 * MAX_BLOCK_FRAMES * FLOAT;
const TABLES_AT = WINDOW_AT + 2 * WINDOW_FRAMES * FLOAT;

export interface ResamplerKernel {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
  resample(...args: number[]): void;
}

/** Reads runs at any position and speed. */
export class Resampler {
  private readonly filters = new Map<number, { taps: number; address: number }>();
  private usedBytes = 0;
  private window!: Stereo;
  private output!: Stereo;
  /** What `output` holds. */
  private readonly last = { run: null as Run | null, position: 0, step: 0, frames: 0 };

  constructor(private readonly kernel: ResamplerKernel) {
    this.allocate(TABLES_AT);
  }

  /** The result is valid until the next call. */
  read(run: Run, position: number, step: number, frames: number, outputRate: number): Stereo {
    if (this.holds(run, position, step, frames)) return this.output;
    const { last } = this;
    last.run = run;
    last.position = position;
    last.step = step;
    last.frames = frames;
    if (step === 1 && Number.isInteger(position)) {
      run.read(position, frames, this.output);
      return this.output;
    }
    const { taps, address } = this.filterFor(run.sampleRate, outputRate);
    const whole = Math.floor(position);
    run.read(whole - (taps / 2 - 1), Math.ceil(frames * step) + taps + 1, this.window);
    this.kernel.resample(
      address,
      taps,
      PHASES,
      WINDOW_AT,
      WINDOW_FRAMES * FLOAT,
      OUTPUT_AT,
      MAX_BLOCK_FRAMES * FLOAT,
      frames,
      position - whole,
      step,
    );
    return this.output;
  }

  /** Rooms of one card that play the same audio read it one after another, and need it only once. */
  private holds(run: Run, position: number, step: number, frames: number): boolean {
    const { last } = this;
    if (!last.run || last.run === run || last.step !== step || last.frames !== frames) return false;
    for (let at = -RING_FRAMES; ; at += RING_FRAMES) {
      const same = run.positionOf(last.run, last.position + at);
      if (same === undefined || Math.abs(same - position - at) > SAME_FRAMES) return false;
      if (at >= frames * step + RING_FRAMES) return true;
    }
  }

  private filterFor(inputRate: number, outputRate: number): { taps: number; address: number } {
    const key = inputRate * 2 ** 20 + outputRate;
    let filter = this.filters.get(key);
    if (!filter) {
      const { taps, table } = designFilter(inputRate, outputRate);
      filter = { taps, address: this.allocate(table.byteLength) };
      new Float32Array(this.kernel.memory.buffer, filter.address).set(table);
      this.filters.set(key, filter);
    }
    return filter;
  }

  private allocate(bytes: number): number {
    const { memory } = this.kernel;
    const address = this.usedBytes;
    this.usedBytes += bytes;
    memory.grow(Math.max(0, Math.ceil((this.usedBytes - memory.buffer.byteLength) / PAGE_BYTES)));
    // Growing detaches every view.
    const view = (at: number, frames: number): Stereo => ({
      left: new Float32Array(memory.buffer, at, frames),
      right: new Float32Array(memory.buffer, at + frames * FLOAT, frames),
    });
    this.output = view(OUTPUT_AT, MAX_BLOCK_FRAMES);
    this.window = view(WINDOW_AT, WINDOW_FRAMES);
    return address;
  }
}
