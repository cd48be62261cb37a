// A group's latency, without its rooms' delays. It grows as soon as sound would be late, and falls
// again only where that is not heard.

import { USUAL_GROUP_LATENCY_MS, USUAL_MS } from "../contract/group-latency";

const HEADROOM_MS = 6;
/** A recording that is held up for longer than this is a stall, which no latency could have covered. */
const LONGEST_AGE_MS = 250;
/** How long a late recording is remembered. Each time that the latency must grow again, it doubles. */
const MEMORY_US = { least: 1_500_000, most: 30_000_000 };
/** Late recordings that are closer together are one hold-up. Those further apart have no common cause. */
const RECURRING_US = { least: 60_000, most: 500_000 };
/** -40 dBFS. */
const QUIET_PEAK = 0.01;
const WORTH_FALLING_MS = 4;
/** Outputs that start from cold cost less than this. A film that is further behind is worth one skip, if no quiet moment comes. */
const WORTH_A_SKIP_MS = 250;

export interface Arrival {
  localUs: number;
  /** Of the oldest frame that came at this time. */
  ageMs: number;
  peak: number;
}

export class AdaptiveLatency {
  ms = USUAL_GROUP_LATENCY_MS;
  private deviceMs = USUAL_MS.device;
  private speakerMs = 0;
  /** The largest age in this stretch of time, and in the one before. */
  private ages = { nowMs: 0, beforeMs: 0, sinceUs: 0 };
  private memoryUs = MEMORY_US.least;
  private grownUs = Number.NEGATIVE_INFINITY;
  private loudUs = Number.NEGATIVE_INFINITY;
  private heldUpUs = Number.NEGATIVE_INFINITY;

  private get slowestMs(): number {
    return Math.max(this.deviceMs, this.speakerMs);
  }

  private get wantedMs(): number {
    const { nowMs, beforeMs } = this.ages;
    const recordingMs = Math.max(USUAL_MS.recording, Math.max(nowMs, beforeMs) + HEADROOM_MS);
    return Math.ceil(this.slowestMs + USUAL_MS.writing + recordingMs);
  }

  /** The latencies of the group's slowest device, and of its slowest speaker. */
  setOutputs(deviceMs: number, speakerMs: number): void {
    this.deviceMs = Math.max(USUAL_MS.device, deviceMs);
    this.speakerMs = speakerMs;
    if (this.wantedMs > this.ms + HEADROOM_MS) this.ms = this.wantedMs;
  }

  /** Nothing is playing, so it may change freely. */
  rest(): void {
    this.ms = this.wantedMs;
  }

  /** `maySkip`: the sound is long enough to be a film. */
  follow({ localUs, ageMs, peak }: Arrival, maySkip: boolean): void {
    if (localUs - this.ages.sinceUs > this.memoryUs) {
      const beforeMs = localUs - this.ages.sinceUs > 2 * this.memoryUs ? 0 : this.ages.nowMs;
      this.ages = { nowMs: 0, beforeMs, sinceUs: localUs };
    }
    if (peak > QUIET_PEAK) this.loudUs = localUs;
    if (ageMs > LONGEST_AGE_MS) return;
    const leftMs = this.ms - USUAL_MS.writing - ageMs;
    const isLate = leftMs < this.slowestMs;
    // A speaker's buffer is there for a hold-up. To grow for it would make every room skip.
    if (isLate && leftMs >= this.deviceMs && this.isSingleHoldUp(localUs)) return;
    this.ages.nowMs = Math.max(this.ages.nowMs, ageMs);

    if (isLate) {
      const isRecurring = localUs - this.grownUs < 2 * MEMORY_US.most;
      this.memoryUs = isRecurring ? Math.min(MEMORY_US.most, 2 * this.memoryUs) : MEMORY_US.least;
      this.grownUs = localUs;
      this.ms = this.wantedMs;
    }
    if (this.ms - this.wantedMs > this.tolerated(this.ms, localUs, maySkip)) this.rest();
  }

  /** By how much a sound that is `lateMs` late may be too late, before it is moved up. */
  tolerated(lateMs: number, localUs: number, maySkip: boolean): number {
    // All that has been recorded and not yet heard is quiet, and so is what a fall would leave out.
    const isQuiet = localUs - this.loudUs > lateMs * 1000;
    return isQuiet ? WORTH_FALLING_MS : maySkip ? WORTH_A_SKIP_MS : Number.POSITIVE_INFINITY;
  }

  private isSingleHoldUp(localUs: number): boolean {
    if (localUs - this.heldUpUs > RECURRING_US.most) this.heldUpUs = localUs;
    return localUs - this.heldUpUs < RECURRING_US.least;
  }
}
