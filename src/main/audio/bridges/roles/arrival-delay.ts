/** A server fills the buffer as fast as it can at first, and those chunks queue behind each other. */
const SETTLE_US = 3_000_000;
const WINDOW_US = 10_000_000;
const WINDOWS_KEPT = 12;
const STEP_MS = 20;
/** Later than this is sleep or an outage. A longer buffer would not help, and could stall a server. */
const OUTAGE_US = 1_000_000;

/**
 * How late audio chunks arrive when the network is at its worst. That is the second highest peak
 * of the last two minutes: one stall changes nothing, and one that recurs does.
 */
export class ArrivalDelay {
  /** In whole steps, rounded down. */
  allowanceMs = 0;
  private windowStartUs = 0;
  private peakUs = 0;
  private peaksUs: number[] = [];

  /** The server is about to fill an empty buffer. */
  restart(localUs: number): void {
    this.windowStartUs = localUs + SETTLE_US;
    this.peakUs = 0;
  }

  /** Returns whether `allowanceMs` changed. */
  add(delayUs: number, localUs: number): boolean {
    if (delayUs > OUTAGE_US) this.restart(localUs);
    if (localUs < this.windowStartUs) return false;
    if (delayUs > this.peakUs) this.peakUs = delayUs;
    if (localUs - this.windowStartUs < WINDOW_US) return false;

    this.peaksUs = [...this.peaksUs, this.peakUs].slice(-WINDOWS_KEPT);
    this.windowStartUs = localUs;
    this.peakUs = 0;
    const tailUs = this.peaksUs.toSorted((a, b) => b - a)[1] ?? 0;
    const wantedMs = Math.floor(tailUs / 1000 / STEP_MS) * STEP_MS;
    // Falls only by two steps or more, so a tail on the edge of a step does not flap.
    if (wantedMs <= this.allowanceMs && wantedMs >= this.allowanceMs - STEP_MS) return false;
    this.allowanceMs = wantedMs;
    return true;
  }
}
