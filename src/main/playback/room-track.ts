import type { Block, Playhead } from "./playhead";
import { addScaled, Ramp } from "./ramp";
import type { Resampler } from "./resampler";
import type { Run, Stereo } from "./run";
import type { Tap } from "./route";
import type { Feed } from "./timeline";
import { RING_FRAMES, Voice } from "./voice";

const GAIN_RAMP_US = 25_000;

/** What a track borrows from its mixer for one block. */
export interface Desk {
  resampler: Resampler;
  scratch: Stereo;
  playheadFor(feed: Feed): Playhead;
}

/** One room on a mixer: what it plays, how far ahead, how loud, and on which channels. */
export class RoomTrack {
  feeds: readonly Feed[] = [];
  /** Positive: plays earlier than the timestamps say. */
  advanceUs = 0;
  /** The one that the last block was read by. */
  playhead: Playhead | null = null;
  private taps: (Tap & { ramp: Ramp })[] = [];
  private voices: Voice[] = [];
  private readonly wanted = new Set<Voice>();

  /** A channel that is no longer listed goes silent at once: it may be another room's by now. */
  setTaps(taps: Tap[], roomGain: number): void {
    this.taps = taps.map((tap) => {
      const before = this.taps.find((old) => old.channel === tap.channel && old.side === tap.side);
      const ramp = before?.ramp ?? new Ramp(0, GAIN_RAMP_US);
      ramp.aimAt(tap.gain * roomGain);
      return { ...tap, ramp };
    });
  }

  /** The output has had a gap, so there is nothing to fade out from. */
  interrupt(): void {
    this.voices = [];
  }

  addTo(output: Float32Array, channels: number, block: Block, desk: Desk): void {
    // In silence the gain may jump, so the first sample of a sound already has it.
    if (this.voices.length === 0) for (const { ramp } of this.taps) ramp.finish();
    this.cast(block, desk);
    if (this.voices.length === 0) return;

    const { scratch } = desk;
    scratch.left.fill(0, 0, block.frames);
    scratch.right.fill(0, 0, block.frames);
    for (const voice of this.voices) voice.addTo(scratch, block, desk.resampler);
    if (this.voices.some((voice) => voice.finished)) {
      this.voices = this.voices.filter((voice) => !voice.finished);
    }
    for (const { side, channel, ramp } of this.taps) {
      const from = ramp.value;
      ramp.advance((block.frames * 1e6) / block.sampleRate);
      addScaled(scratch[side], block.frames, from, ramp.value, output, channel, channels);
    }
  }

  /** Gives every run that sounds in this block a voice in the right place, and releases the rest. */
  private cast(block: Block, desk: Desk): void {
    this.wanted.clear();
    this.playhead = null;
    for (const feed of this.feeds) {
      const playhead = (this.playhead = desk.playheadFor(feed));
      const sourceUs = playhead.sourceUs + this.advanceUs;
      feed.prepare?.(sourceUs);
      for (const run of feed.timeline.runs) {
        const step = ((1 + playhead.speedChange) * run.sampleRate) / block.sampleRate;
        const dueFrame = run.frameAt(sourceUs);
        const begun = dueFrame + block.frames * step + RING_FRAMES > run.firstFrame;
        if (!begun || dueFrame > run.endFrame + RING_FRAMES) continue;
        const voice = this.voiceFor(run, dueFrame, step === 1);
        voice.steer(dueFrame, step, block.frames);
        this.wanted.add(voice);
      }
    }
    for (const voice of this.voices) if (!this.wanted.has(voice)) voice.release();
  }

  private voiceFor(run: Run, dueFrame: number, untouched: boolean): Voice {
    for (const voice of this.voices) {
      if (voice.run === run && !voice.released && voice.isNear(dueFrame)) return voice;
    }
    const voice = new Voice(run, dueFrame, untouched);
    this.voices.push(voice);
    return voice;
  }
}
