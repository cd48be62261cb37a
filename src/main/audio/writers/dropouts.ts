const MANY = 3;
const WITHIN_MS = 10_000;
/** After this long without one, the output plays properly again. */
const OVER_AFTER_MS = 5000;

/** Tells an output that keeps dropping out from one that has had a hiccup. */
export class Dropouts {
  private timesMs: number[] = [];
  private lastReason = "";
  private areMany = false;

  note(reason: string, nowMs: number): void {
    const wereMany = this.reasonAt(nowMs) !== null;
    this.timesMs = [...this.timesMs, nowMs].filter((ms) => nowMs - ms < WITHIN_MS).slice(-MANY);
    this.lastReason = reason;
    this.areMany = wereMany || this.timesMs.length === MANY;
  }

  /** That of the last one. Null unless there have been many. */
  reasonAt(nowMs: number): string | null {
    const isRecent = nowMs - (this.timesMs.at(-1) ?? -Infinity) < OVER_AFTER_MS;
    return this.areMany && isRecent ? this.lastReason : null;
  }
}
