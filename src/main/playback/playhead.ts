import type { CorrectionPolicy } from "../../shared/correction";
import { nextCorrection, startingSpeedChange } from "./correction";
import type { SourceClock } from "./stream";

/** A stretch of an output's frames. */
export interface Block {
  frames: number;
  sampleRate: number;
  /** When its first frame is heard. */
  localUs: number;
  /** The output clock's drift. Positive: it runs slow. */
  drift: number;
}

/**
 * Where one output is in one source's time, and how fast it moves. All rooms of a card that play
 * from that source read by the same playhead, which locks them to the sample.
 */
export class Playhead {
  /** The source time of the current block's first frame. */
  sourceUs = Number.NaN;
  speedChange = 0;
  /** Positive: late. */
  errorUs = 0;
  private blockUs = 0;
  private sinceStartUs = 0;

  constructor(private readonly clock: SourceClock) {}

  /** Moves on to the block that follows the last one. Returns whether it had to jump. */
  advance(block: Block, policy: CorrectionPolicy): boolean {
    const dueUs = this.clock.toSourceUs(block.localUs);
    const drift = (1 + this.clock.drift) * (1 + block.drift) - 1;
    if (Number.isNaN(this.sourceUs)) {
      this.sourceUs = dueUs;
      this.speedChange = startingSpeedChange(drift, policy);
    }
    this.sourceUs += this.blockUs * (1 + this.speedChange);
    this.sinceStartUs += this.blockUs;
    this.blockUs = (block.frames * 1e6) / block.sampleRate;
    this.errorUs = dueUs - this.sourceUs;

    const { errorUs, speedChange, sinceStartUs, blockUs } = this;
    const next = nextCorrection({ errorUs, drift, speedChange, sinceStartUs, blockUs }, policy);
    this.speedChange = next.speedChange;
    if (next.tier === "none" || next.tier === "resample") return false;
    this.sourceUs = dueUs;
    this.sinceStartUs = 0;
    return true;
  }
}
