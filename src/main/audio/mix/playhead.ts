import type { CorrectionPolicy } from "../../../shared/correction";
import type { SourceClock } from "../contract/stream";
import { nextCorrection, startingSpeedChange } from "./correction";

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
  private tooLargeForUs = 0;
  /** How much of what follows has been played before. The speed is held until it is past. */
  private replayUs = 0;

  constructor(
    private readonly clock: SourceClock,
    /** The source's audio comes only just in time. */
    readonly live = false,
  ) {}

  /** The source time at which the current block ends. */
  get nextUs(): number {
    return this.sourceUs + this.blockUs * (1 + this.speedChange);
  }

  /** The next block starts this long before the end of the last one. */
  rewind(outputUs: number): void {
    this.sourceUs -= outputUs * (1 + this.speedChange);
    this.sinceStartUs -= outputUs;
    this.replayUs += outputUs;
  }

  /** The output is known to have slipped, so a skip need not wait for estimates to settle. */
  confirmSlip(): void {
    this.tooLargeForUs = Number.POSITIVE_INFINITY;
    this.replayUs = 0;
  }

  /** Moves on to the block that follows the last one. Returns whether it had to jump. */
  advance(block: Block, policy: CorrectionPolicy): boolean {
    const dueUs = this.clock.toSourceUs(block.localUs);
    const drift = (1 + this.clock.drift) * (1 + block.drift) - 1;
    if (Number.isNaN(this.sourceUs)) {
      this.sourceUs = dueUs;
      this.speedChange = startingSpeedChange(drift, policy);
    }
    this.sourceUs = this.nextUs;
    this.sinceStartUs += this.blockUs;
    this.blockUs = (block.frames * 1e6) / block.sampleRate;
    this.errorUs = dueUs - this.sourceUs;

    const blockUs = Math.max(0, this.blockUs - this.replayUs);
    this.replayUs -= this.blockUs - blockUs;
    if (blockUs === 0) return false;
    const tooLarge = Math.abs(this.errorUs) > policy.skipMs * 1000;
    this.tooLargeForUs = tooLarge ? this.tooLargeForUs + blockUs : 0;
    const { errorUs, speedChange, sinceStartUs, tooLargeForUs, live } = this;
    const next = nextCorrection(
      { errorUs, drift, speedChange, sinceStartUs, tooLargeForUs, blockUs, live },
      policy,
    );
    this.speedChange = next.speedChange;
    if (next.tier === "none" || next.tier === "resample") return false;
    this.sourceUs = dueUs;
    this.sinceStartUs = this.tooLargeForUs = 0;
    return true;
  }
}
