/** Until the clock is known, nothing says which of the updates that came are still to be shown. */
const MAX_WAITING = 4;
/** The estimate of the clock moves, so a long wait is taken in steps. */
const MAX_WAIT_MS = 5000;

/** The server's clock now. Null until there is an estimate of it. */
export type ServerNow = () => number | null;

/** Updates that take effect at a time on the server's clock. A new one replaces one not yet due. */
export class Schedule<Value> {
  private waiting: { serverUs: number; value: Value }[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly serverNow: ServerNow,
    private readonly apply: (value: Value, lateUs: number) => void,
  ) {}

  add(serverUs: number, value: Value): void {
    this.waiting = [...this.waiting, { serverUs, value }].slice(-MAX_WAITING);
    this.applyDue();
  }

  applyDue(): void {
    clearTimeout(this.timer);
    const nowUs = this.serverNow();
    const last = this.waiting.at(-1);
    if (nowUs === null || !last) return;
    const due = this.waiting.findLast(({ serverUs }) => serverUs <= nowUs);
    this.waiting = last === due ? [] : [last];
    if (last !== due) {
      const waitMs = Math.min(Math.ceil((last.serverUs - nowUs) / 1000), MAX_WAIT_MS);
      this.timer = setTimeout(() => this.applyDue(), waitMs);
    }
    if (due) this.apply(due.value, nowUs - due.serverUs);
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.waiting = [];
  }
}
