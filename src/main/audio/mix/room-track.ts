import type { Tap } from "../contract/route";
import type { Run, Stereo } from "../sources/run";
import type { Feed } from "../sources/timeline";
import type { Block, Playhead } from "./playhead";
import { addScaled, Ramp } from "./ramp";
import { RING_FRAMES, type Resampler } from "./resampler";
import { Voice } from "./voice";

const GAIN_RAMP_US = 25_000;

/** What a track borrows from its device's mix for one block. */
export interface MixContext {
  resampler: Resampler;
  scratch: Stereo;
  tracks: readonly RoomTrack[];
  playheadFor(feed: Feed): Playhead;
}

interface Source {
  feeds: readonly Feed[];
  /** Positive: plays earlier than the timestamps say. */
  advanceUs: number;
}

/** A block reads a little beyond its end, and must not find the end of the audio there. */
const READ_MARGIN_US = 20_000;

/** One room in a device's mix: what it plays, how far ahead, how loud, and on which channels. */
export class RoomTrack {
  /** What is queued on these channels is out of date. */
  readonly changedChannels = new Set<number>();
  private source: Source = { feeds: [], advanceUs: 0 };
  /** The one that the last block was read by. */
  playhead: Playhead | null = null;
  private taps: (Tap & { ramp: Ramp })[] = [];
  private voices: Voice[] = [];

  setSource(source: Source): void {
    const { feeds, advanceUs } = this.source;
    const differs =
      advanceUs !== source.advanceUs ||
      feeds.length !== source.feeds.length ||
      feeds.some((feed, index) => feed !== source.feeds[index]);
    this.source = source;
    if (differs) this.markChanged();
  }

  markChanged(): void {
    for (const { channel } of this.taps) this.changedChannels.add(channel);
  }

  setTaps(taps: Tap[], roomGain: number): void {
    const before = this.taps;
    this.taps = taps.map((tap) => {
      const old = before.find(({ channel, side }) => channel === tap.channel && side === tap.side);
      const gain = tap.gain * roomGain;
      const ramp = old?.ramp ?? new Ramp(0, GAIN_RAMP_US);
      ramp.aimAt(gain);
      if (old?.gain !== gain) this.changedChannels.add(tap.channel);
      return { ...tap, gain, ramp };
    });
    for (const { channel, ramp } of before) {
      if (!this.taps.some((tap) => tap.ramp === ramp)) this.changedChannels.add(channel);
    }
  }

  /** For how long after a local time the room's audio is ready to be written. */
  knownUsAfter(localUs: number): number {
    let knownUs = Number.POSITIVE_INFINITY;
    for (const { live, timeline, clock } of this.source.feeds) {
      const last = timeline.runs.at(-1);
      if (live || !last) return 0;
      const sourceUs = clock.toSourceUs(localUs) + this.source.advanceUs;
      knownUs = Math.min(knownUs, last.endUs - sourceUs - READ_MARGIN_US);
    }
    return knownUs;
  }

  rewind(frames: number): void {
    for (const { ramp } of this.taps) ramp.finish();
    this.voices = this.voices.filter((voice) => !voice.released);
    for (const voice of this.voices) voice.rewind(frames);
  }

  /** The output has had a gap, so there is nothing to fade out from. */
  interrupt(): void {
    this.voices = [];
  }

  /** After `assignVoices`. */
  addTo(output: Float32Array, channels: number, block: Block, context: MixContext): void {
    if (this.voices.length === 0) return;
    const audio = this.mixVoices(block, context);
    if (this.voices.some((voice) => voice.finished)) {
      this.voices = this.voices.filter((voice) => !voice.finished);
    }
    for (const { side, channel, ramp } of this.taps) {
      const from = ramp.value;
      ramp.advance((block.frames * 1e6) / block.sampleRate);
      addScaled(audio[side], block.frames, from, ramp.value, output, channel, channels);
    }
  }

  /** Gives every run that sounds in this block a voice in the right place, and releases the rest. */
  assignVoices(block: Block, context: MixContext): void {
    // In silence the gain may jump, so the first sample of a sound already has it.
    if (this.voices.length === 0) for (const { ramp } of this.taps) ramp.finish();
    for (const voice of this.voices) voice.wanted = false;
    this.playhead = null;
    for (const feed of this.source.feeds) {
      const playhead = (this.playhead = context.playheadFor(feed));
      const sourceUs = playhead.sourceUs + this.source.advanceUs;
      feed.prepare?.(sourceUs);
      for (const run of feed.timeline.runs) {
        const step = ((1 + playhead.speedChange) * run.sampleRate) / block.sampleRate;
        const dueFrame = run.frameAt(sourceUs);
        const begun = dueFrame + block.frames * step + RING_FRAMES > run.firstFrame;
        if (!begun || dueFrame > run.endFrame + RING_FRAMES) continue;
        const voice = this.voiceFor(run, dueFrame, step === 1, context);
        voice.steer(dueFrame, step, block.frames);
        voice.wanted = true;
      }
    }
    for (const voice of this.voices) if (!voice.wanted) voice.release();
  }

  private mixVoices(block: Block, { scratch, resampler }: MixContext): Stereo {
    const [only] = this.voices;
    if (this.voices.length === 1 && only?.steady) return only.read(block, resampler);
    scratch.left.fill(0, 0, block.frames);
    scratch.right.fill(0, 0, block.frames);
    for (const voice of this.voices) voice.addTo(scratch, block, resampler);
    return scratch;
  }

  private voiceFor(run: Run, dueFrame: number, untouched: boolean, context: MixContext): Voice {
    for (const voice of this.voices) {
      if (voice.run === run && !voice.released && voice.isNear(dueFrame)) return voice;
    }
    const voice = new Voice(run, dueFrame, untouched);
    context.tracks.some((track) => track.voices.some((other) => voice.alignWith(other)));
    this.voices.push(voice);
    return voice;
  }
}
