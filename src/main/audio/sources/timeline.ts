import type { SourceClock } from "../contract/stream";
import { Run, type Stereo } from "./run";
import { joinSeam } from "./seam";

/** Timestamps are rounded, so neighbours that overlap or part by less than this are continuous. */
const SEAM_US = 200;

/** Decoded audio, placed in a source's time. */
export class Timeline {
  /** In order. They overlap only at a seam. */
  runs: Run[] = [];

  append(sourceUs: number, sampleRate: number, audio: Stereo): void {
    if (audio.left.length === 0) return;
    if (sourceUs < (this.runs.at(-1)?.endUs ?? sourceUs) - SEAM_US) this.cutFrom(sourceUs);
    const last = this.runs.at(-1);
    const continuous = last !== undefined && Math.abs(sourceUs - last.endUs) <= SEAM_US;
    if (continuous && last.sampleRate === sampleRate) return last.append(sourceUs, audio);

    const run = new Run(sampleRate);
    const fadedIn = continuous ? joinSeam(last, sourceUs, sampleRate, audio) : null;
    run.append(sourceUs, fadedIn ?? audio);
    if (last && fadedIn) {
      last.successor = { run, atFrame: last.frameAt(sourceUs) };
      run.followsSeamlessly = true;
    }
    this.runs.push(run);
  }

  dropBefore(sourceUs: number): void {
    for (const run of this.runs) run.dropBefore(sourceUs);
    while (this.runs[0]?.empty) this.runs.shift();
  }

  cutFrom(sourceUs: number): void {
    for (const run of this.runs) run.cutFrom(sourceUs);
    while (this.runs.at(-1)?.empty) {
      this.runs.pop();
      const last = this.runs.at(-1);
      if (last) last.successor = null;
    }
  }

  /** Whoever is playing a run keeps it, to fade out with. */
  clear(): void {
    this.runs = [];
  }
}

export const LOCAL_CLOCK: SourceClock = { drift: 0, toSourceUs: (localUs) => localUs };

/** Something that a room can play. */
export interface Feed {
  readonly clock: SourceClock;
  readonly timeline: Timeline;
  /** Its audio comes only just in time, so a writer cannot work ahead of that. */
  readonly live: boolean;
  /** Nothing is added to it sooner than a writer works ahead, so a gap in it is silence. */
  readonly isKnownAhead?: boolean;
  /** Told which source time is about to be played, before each block. */
  prepare?(sourceUs: number): void;
}
