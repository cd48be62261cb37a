import type { Run, Stereo } from "../sources/run";
import type { Block } from "./playhead";
import { addScaled, Ramp } from "./ramp";
import { RING_FRAMES, type Resampler } from "./resampler";

export const VOICE_FADE_US = 10_000;
/** Further than this from its place, a voice gives way to a new one. */
const MAX_SLIP_US = 500;
/** Rounded timestamps and a start on a whole frame leave a voice up to this far from its place. */
const SLACK_FRAMES = 0.75;
const TRIM_SECONDS = 2;
/** The speed change with which a voice settles onto a whole frame. */
const LANDING_SPEED = 2e-6;

export interface VoiceStart {
  /** Same rate, and no correction. The voice then starts on a whole frame. */
  untouched: boolean;
  /** Another voice of the same sound fades out meanwhile, and the two must not add up to more than one. */
  takesOver: boolean;
}

/**
 * One reading of a run. It moves smoothly by its own count of frames, since a position taken
 * from rounded timestamps would jitter audibly.
 */
export class Voice {
  /** Set by its track before each block: whether the voice is to go on sounding. */
  wanted = true;
  released = false;
  private position: number;
  private step = 1;
  private readonly fade: Ramp;

  constructor(
    readonly run: Run,
    dueFrame: number,
    { untouched, takesOver }: VoiceStart,
  ) {
    this.position = untouched ? Math.round(dueFrame) : dueFrame;
    this.fade = new Ramp(takesOver || dueFrame > run.firstFrame ? 0 : 1, VOICE_FADE_US);
    this.fade.aimAt(1);
  }

  get finished(): boolean {
    return this.fade.silent || this.position > this.run.endFrame + RING_FRAMES;
  }

  release(): void {
    this.released = true;
    this.fade.aimAt(0);
  }

  isNear(dueFrame: number): boolean {
    return (Math.abs(dueFrame - this.position) * 1e6) / this.run.sampleRate <= MAX_SLIP_US;
  }

  /** Takes the exact place of a voice that plays the same audio, if it is within the slack, or leads into it. */
  alignWith(other: Voice): boolean {
    const { successor, sampleRate } = other.run;
    if (successor?.run === this.run && !other.released) {
      this.position = ((other.position - successor.atFrame) * this.run.sampleRate) / sampleRate;
      return true;
    }
    const position = other.released ? undefined : this.run.positionOf(other.run, other.position);
    if (position === undefined || Math.abs(position - this.position) > SLACK_FRAMES) return false;
    this.position = position;
    return true;
  }

  /** Sets the speed for the next block. `step` is in the run's frames for each output frame. */
  steer(dueFrame: number, step: number, frames: number): void {
    const behind = dueFrame - this.position;
    const excess = Math.sign(behind) * Math.max(0, Math.abs(behind) - SLACK_FRAMES);
    this.step = step * (1 + excess / (TRIM_SECONDS * this.run.sampleRate));
    if (this.step !== 1 || Number.isInteger(this.position)) return;

    const nearest = Math.round(this.position);
    const whole = Math.abs(dueFrame - nearest) < SLACK_FRAMES ? nearest : Math.round(dueFrame);
    const distance = whole - this.position;
    if (Math.abs(distance) < 1e-6) this.position = whole;
    else this.step += Math.sign(distance) * Math.min(LANDING_SPEED, Math.abs(distance) / frames);
  }

  /** The writer fades across to what follows, so a fade of the voice's own is cut short. */
  rewind(outputFrames: number): void {
    this.position -= outputFrames * this.step;
    this.fade.finish();
  }

  /** Neither fading in nor out. */
  get steady(): boolean {
    return this.fade.value === 1 && !this.released;
  }

  /** The next block, without the fade. It is valid until the resampler is next used. */
  read({ frames, sampleRate }: Block, resampler: Resampler): Stereo {
    const audio = resampler.read(this.run, this.position, this.step, frames, sampleRate);
    this.position += frames * this.step;
    return audio;
  }

  addTo(target: Stereo, block: Block, resampler: Resampler): void {
    const audio = this.read(block, resampler);
    const { frames, sampleRate } = block;
    const from = this.fade.value;
    // A fade that was drawn out to the block's end would reach into the sound that follows it.
    const fading = Math.min(frames, Math.ceil((this.fade.remainingUs * sampleRate) / 1e6));
    this.fade.advance((frames * 1e6) / sampleRate);
    const to = this.fade.value;
    for (const side of ["left", "right"] as const) {
      addScaled(audio[side], fading, from, to, target[side], 0, 1);
      addScaled(audio[side].subarray(fading), frames - fading, to, to, target[side], fading, 1);
    }
  }
}
