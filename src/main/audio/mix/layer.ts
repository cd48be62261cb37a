import { isDeepStrictEqual } from "node:util";
import { FLAT, type Eq } from "../../../shared/eq";
import type { Tap } from "../contract/route";
import type { Run, Stereo } from "../sources/run";
import type { Feed } from "../sources/timeline";
import { Equalizer } from "./equalizer";
import { fadeGainAt, NO_FADE, type Fade } from "./fade";
import type { Kernels } from "./kernels";
import type { Block, Playhead } from "./playhead";
import { addBoth, addScaled, Ramp, scale } from "./ramp";
import { RING_FRAMES } from "./resampler";
import { Voice, VOICE_FADE_US, type VoiceStart } from "./voice";

const GAIN_RAMP_US = 25_000;
const TAIL_US = 50_000;
/** A block reads a little beyond its end, and must not find the end of the audio there. */
const READ_MARGIN_US = 20_000;

/** What a layer borrows from its device's mix for one block. */
export interface MixContext {
  kernels: Kernels;
  scratch: Stereo;
  playheadFor(feed: Feed): Playhead;
  /** Locks a new voice to one of another room that plays the same audio. */
  align(voice: Voice): void;
}

/** One of the things that a room plays at the same time. */
export interface Source {
  /** The same for as long as it is the same thing. */
  id: string;
  /** Null once it has ended, while its voices fade out. */
  feed: Feed | null;
  /** Positive: plays earlier than the timestamps say. */
  advanceUs: number;
  /** Linear. */
  gain: number;
  /** Lowers it beneath other sources. */
  fade?: Fade;
  /** Holds it back while the room's amplifier warms up. */
  opening?: Fade;
  /** Null while it is flat. */
  eq?: Eq | null;
  /** Whether it must be silent by a local time, whatever it has left to play. */
  isOverBy?(localUs: number): boolean;
}

function isSame(a: Source, b: Source): boolean {
  const isPlacedAlike = a.feed === b.feed && a.advanceUs === b.advanceUs;
  const fadesAlike = a.fade === b.fade && a.opening === b.opening;
  return isPlacedAlike && fadesAlike && a.gain === b.gain && isDeepStrictEqual(a.eq, b.eq);
}

/** One source in one room: its voices, and its gain on each of the room's channels. */
export class Layer {
  /** The one that the last block was read by. */
  playhead: Playhead | null = null;
  voices: Voice[] = [];
  /** In the last block. A filter shifts phases, which can raise a peak though no frequency is louder. */
  overshoots = false;
  /** In this block it fades out for the source that follows it. */
  givesWay = false;
  private taps: (Tap & { ramp: Ramp })[] = [];
  /** The next block has nothing before it to ramp from. */
  private gainMayJump = true;
  private equalizer: Equalizer | null = null;
  /** Filters ring on after the last voice. This fades that out. */
  private readonly tail = new Ramp(0, TAIL_US);

  constructor(public source: Source) {}

  /** Returns whether that changes anything. */
  setSource(source: Source): boolean {
    const differs = !isSame(source, this.source);
    this.source = source;
    return differs;
  }

  setTaps(taps: readonly Tap[]): void {
    const before = this.taps;
    this.taps = taps.map((tap) => {
      const old = before.find(({ channel, side }) => channel === tap.channel && side === tap.side);
      return { ...tap, ramp: old?.ramp ?? new Ramp(0, GAIN_RAMP_US) };
    });
  }

  /** For how long after a local time its audio is ready to be written. */
  knownUsAfter(localUs: number): number {
    const { feed, advanceUs } = this.source;
    const last = feed?.timeline.runs.at(-1);
    if (feed?.isKnownAhead) return Number.POSITIVE_INFINITY;
    if (!feed || feed.live || !last) return feed ? 0 : Number.POSITIVE_INFINITY;
    return last.endUs - feed.clock.toSourceUs(localUs) - advanceUs - READ_MARGIN_US;
  }

  /**
   * The same for a feed that is being recorded, to the frame. One that has less than `leastUs` has
   * paused or is late, and is not waited for.
   */
  recordedUsAfter(localUs: number, leastUs: number): number {
    const { feed, advanceUs } = this.source;
    const last = feed?.timeline.runs.at(-1);
    if (!feed?.live || !last) return Number.POSITIVE_INFINITY;
    // The next block is read from where the playhead is, unless it skips to where it is due.
    const fromUs = Math.max(feed.clock.toSourceUs(localUs), this.playhead?.nextUs ?? -Infinity);
    const leftUs = last.finalUntilUs - fromUs - advanceUs;
    return leftUs >= leastUs ? leftUs : Number.POSITIVE_INFINITY;
  }

  get isSounding(): boolean {
    return this.source.feed !== null || this.isHeard;
  }

  get isHeard(): boolean {
    return this.voices.length > 0 || (this.equalizer !== null && !this.tail.silent);
  }

  interrupt(): void {
    this.voices = [];
    this.equalizer = null;
    this.tail.jumpTo(0);
  }

  rewind(frames: number): void {
    this.gainMayJump = true;
    this.voices = this.voices.filter((voice) => !voice.released);
    for (const voice of this.voices) voice.rewind(frames);
    if (this.voices.length === 0) this.interrupt();
    // The writer fades across, so an equalizer that is new need not.
    if (!this.equalizer) this.tail.jumpTo(0);
    this.equalizer?.rewind(this.source.eq ?? FLAT, frames);
  }

  /**
   * Gives every run that sounds in this block a voice in the right place, and releases the rest.
   * `takesOver`: an older layer is giving way.
   */
  assignVoices(block: Block, context: MixContext, takesOver: boolean): void {
    // In silence the gain may jump, so the first sample of a sound already has it.
    if (!this.isHeard) this.gainMayJump = true;
    for (const voice of this.voices) voice.wanted = false;
    this.playhead = null;
    const { feed } = this.source;
    const endUs = block.localUs + (block.frames * 1e6) / block.sampleRate;
    const isOver = this.source.isOverBy?.(endUs + VOICE_FADE_US) ?? false;
    this.givesWay = isOver && this.voices.length > 0;
    if (feed && !isOver) {
      const playhead = (this.playhead = context.playheadFor(feed));
      const sourceUs = playhead.sourceUs + this.source.advanceUs;
      feed.prepare?.(sourceUs);
      for (const run of feed.timeline.runs) {
        const step = ((1 + playhead.speedChange) * run.sampleRate) / block.sampleRate;
        const dueFrame = run.frameAt(sourceUs);
        const begun = dueFrame + block.frames * step + RING_FRAMES > run.firstFrame;
        if (!begun || dueFrame > run.endFrame + RING_FRAMES) continue;
        const voice = this.voiceFor(run, dueFrame, { untouched: step === 1, takesOver }, context);
        voice.steer(dueFrame, step, block.frames);
        voice.wanted = true;
      }
    }
    for (const voice of this.voices) if (!voice.wanted) voice.release();
  }

  /** After `assignVoices`. */
  addTo(output: Float32Array, channels: number, block: Block, context: MixContext): void {
    this.overshoots = false;
    if (!this.isHeard) return this.interrupt();
    const audio = this.equalize(this.mixVoices(block, context), block, context);
    if (this.voices.some((voice) => voice.finished)) {
      this.voices = this.voices.filter((voice) => !voice.finished);
    }
    const blockUs = (block.frames * 1e6) / block.sampleRate;
    const { taps } = this;
    for (const { gain, ramp } of taps) {
      if (this.gainMayJump) ramp.jumpTo(gain * this.gainAt(block.localUs));
      ramp.aimAt(gain * this.gainAt(block.localUs + blockUs));
    }
    this.gainMayJump = false;
    const [left, right] = taps;
    const isSteady = taps.length === 2 && taps.every(({ ramp }) => ramp.remainingUs === 0);
    if (isSteady && left?.side === "left" && right?.side === "right") {
      return addBoth(audio, block.frames, left, right, output, channels);
    }
    for (const { side, channel, ramp } of taps) {
      const from = ramp.value;
      ramp.advance(blockUs);
      addScaled(audio[side], block.frames, from, ramp.value, output, channel, channels);
    }
  }

  private gainAt(localUs: number): number {
    const { gain, fade = NO_FADE, opening = NO_FADE } = this.source;
    return gain * fadeGainAt(fade, localUs) * fadeGainAt(opening, localUs);
  }

  private equalize(audio: Stereo, block: Block, { kernels }: MixContext): Stereo {
    const { tail, source } = this;
    const isMidSound = !tail.silent;
    if (source.eq)
      this.equalizer ??= new Equalizer(source.eq, isMidSound, block.sampleRate, kernels.biquads);
    if (!isMidSound || !this.equalizer) tail.jumpTo(1);
    if (!this.equalizer) return audio;

    const result = this.equalizer.apply(source.eq ?? FLAT, audio, block);
    this.overshoots = result.peak > 1;
    if (this.equalizer.isIdle) this.equalizer = null;
    const from = tail.value;
    tail.aimAt(this.voices.length > 0 ? 1 : 0);
    tail.advance((block.frames * 1e6) / block.sampleRate);
    if (from < 1 || tail.value < 1) scale(result, block.frames, from, tail.value);
    return result;
  }

  private mixVoices(block: Block, { scratch, kernels: { resampler } }: MixContext): Stereo {
    const [only] = this.voices;
    if (this.voices.length === 1 && only?.steady) return only.read(block, resampler);
    scratch.left.fill(0, 0, block.frames);
    scratch.right.fill(0, 0, block.frames);
    for (const voice of this.voices) voice.addTo(scratch, block, resampler);
    return scratch;
  }

  private voiceFor(run: Run, dueFrame: number, start: VoiceStart, context: MixContext): Voice {
    for (const voice of this.voices) {
      if (voice.run === run && !voice.released && voice.isNear(dueFrame)) return voice;
    }
    const takesOver = start.takesOver || this.voices.some((voice) => voice.run === run);
    const voice = new Voice(run, dueFrame, { ...start, takesOver });
    context.align(voice);
    this.voices.push(voice);
    return voice;
  }
}
