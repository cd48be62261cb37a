const CHECK_MS = 500;

/** PipeWire does not report a recording that has no link. It shows only by an app that plays, and no data. */
export class LinkWatch {
  private emptyChecks = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onMissing: () => void) {}

  expectData(isExpected: boolean): void {
    if (isExpected) return void (this.timer ??= setInterval(() => this.check(), CHECK_MS));
    clearInterval(this.timer);
    this.timer = undefined;
    this.emptyChecks = 0;
  }

  noteData(): void {
    this.emptyChecks = 0;
  }

  /** Ever more seldom, since the app itself may be what does not run. */
  private check(): void {
    if (++this.emptyChecks >= 4 && Number.isInteger(Math.log2(this.emptyChecks))) this.onMissing();
  }
}
