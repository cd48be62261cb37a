// A filter remembers what it has been given, and a writer goes back. So this keeps its input and its
// states for as long as a writer's queue, and can stand at any frame just as it stood there before.

import { isDeepStrictEqual } from "node:util";
import { FLAT, type Eq } from "../../../shared/eq";
import { DEEP_QUEUE_MS } from "../contract/stream";
import type { Stereo } from "../sources/run";
import { chainOf, type Biquads, type Chain, type Filtered } from "./biquads";
import type { Block } from "./playhead";
import { Ramp } from "./ramp";
import { MAX_BLOCK_FRAMES } from "./resampler";

const FADE_US = 30_000;
/** New filters first hear this much of the past, so that they do not set in with a jolt. */
const WARM_UP_MS = 200;

const outgoing: Stereo = {
  left: new Float32Array(MAX_BLOCK_FRAMES),
  right: new Float32Array(MAX_BLOCK_FRAMES),
};

/** One source's way through a room's EQ, for as long as it sounds without a break. */
export class Equalizer {
  private eq: Eq;
  private chain: Chain;
  /** The chain before the last change, while `share` falls from 1. */
  private former: Chain | null = null;
  private readonly share = new Ramp(0, FADE_US);
  private readonly history: Stereo;
  /** Counted from its first. `newestFrame` is as far as it has ever come. */
  private frame = 0;
  private newestFrame = 0;
  /** The chain as it stood at the start of each recent block. */
  private checkpoints: { frame: number; chain: Chain }[] = [];

  /** With `isMidSound`, the block before its first was heard without it. */
  constructor(
    eq: Eq,
    isMidSound: boolean,
    private readonly sampleRate: number,
    private readonly biquads: Biquads,
  ) {
    const capacity =
      Math.ceil(((DEEP_QUEUE_MS + WARM_UP_MS) * sampleRate) / 1000) + MAX_BLOCK_FRAMES;
    this.history = { left: new Float32Array(capacity), right: new Float32Array(capacity) };
    this.eq = isMidSound ? FLAT : eq;
    this.chain = chainOf(this.eq, sampleRate);
  }

  /** It has faded to flat, and can be left out. */
  get isIdle(): boolean {
    return this.eq === FLAT && this.former === null;
  }

  /** The result is valid until the next call of any equalizer. */
  apply(eq: Eq, audio: Stereo, { frames }: Block): Filtered {
    if (eq !== this.eq && this.former === null) this.changeTo(eq);
    this.remember(audio, frames);
    if (!this.former) return this.biquads.run(this.chain, audio, 0, frames);

    const before = this.biquads.run(this.former, audio, 0, frames);
    outgoing.left.set(before.left);
    outgoing.right.set(before.right);
    const formerPeak = before.peak;
    const result = this.biquads.run(this.chain, audio, 0, frames);
    result.peak = Math.max(result.peak, formerPeak);
    const from = this.share.value;
    this.share.advance((frames * 1e6) / this.sampleRate);
    const slope = (this.share.value - from) / frames;
    for (const side of ["left", "right"] as const) {
      const [samples, old] = [result[side], outgoing[side]];
      for (let at = 0; at < frames; at++)
        samples[at]! += (old[at]! - samples[at]!) * (from + slope * at);
    }
    if (this.share.silent) this.former = null;
    return result;
  }

  /** The writer fades across to what follows, so a fade of its own is cut short. */
  rewind(eq: Eq, frames: number): void {
    this.frame -= frames;
    this.checkpoints = this.checkpoints.filter(({ frame }) => frame <= this.frame);
    const checkpoint = this.checkpoints.at(-1);
    if (checkpoint) this.chain = this.caughtUp(checkpoint.chain.slice(), checkpoint.frame);
    else this.chain = this.warmedUp(this.eq);
    this.changeTo(eq);
    this.former = null;
  }

  private changeTo(eq: Eq): void {
    const isSame = isDeepStrictEqual(eq, this.eq);
    this.eq = eq;
    if (isSame) return;
    this.former = this.chain;
    this.chain = this.warmedUp(eq);
    this.checkpoints = [];
    this.share.jumpTo(1);
    this.share.aimAt(0);
  }

  private warmedUp(eq: Eq): Chain {
    const fromFrame = this.frame - Math.round((WARM_UP_MS * this.sampleRate) / 1000);
    return this.caughtUp(chainOf(eq, this.sampleRate), fromFrame);
  }

  private caughtUp(chain: Chain, fromFrame: number): Chain {
    const capacity = this.history.left.length;
    for (let frame = Math.max(0, fromFrame, this.newestFrame - capacity); frame < this.frame;) {
      const at = frame % capacity;
      const frames = Math.min(this.frame - frame, capacity - at, MAX_BLOCK_FRAMES);
      this.biquads.run(chain, this.history, at, frames);
      frame += frames;
    }
    return chain;
  }

  private remember(audio: Stereo, frames: number): void {
    const { history, checkpoints } = this;
    const capacity = history.left.length;
    // It has been taken back to before its first frame.
    if (this.frame < 0) this.frame = this.newestFrame = 0;
    if (this.frame - (checkpoints.at(-1)?.frame ?? -MAX_BLOCK_FRAMES) >= MAX_BLOCK_FRAMES)
      checkpoints.push({ frame: this.frame, chain: this.chain.slice() });
    const at = this.frame % capacity;
    const beforeWrap = Math.min(frames, capacity - at);
    for (const side of ["left", "right"] as const) {
      history[side].set(audio[side].subarray(0, beforeWrap), at);
      history[side].set(audio[side].subarray(beforeWrap, frames));
    }
    this.frame += frames;
    this.newestFrame = Math.max(this.newestFrame, this.frame);
    while (checkpoints[0] && checkpoints[0].frame < this.newestFrame - capacity)
      checkpoints.shift();
  }
}
