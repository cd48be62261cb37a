/** How long the echo of a write may take. */
const ECHO_MS = 1500;

interface MirrorDeps<Value> {
  write(value: Value): void;
  /** Someone else has changed the value. */
  adopt(value: Value): void;
  /** Our last write has had no effect. */
  refused?(): void;
  /** What the other side really holds now. */
  read(): Promise<Value | undefined>;
}

/**
 * Keeps one value the same here and on the sound server. The server reports our own writes back,
 * late and perhaps out of order, and those must not pass for someone else's commands.
 */
export class Mirror<Value> {
  /** What the other side holds once our writes have landed. */
  private agreed: Value;
  private seen: Value;
  private expected: Value[] = [];
  private hasRetried = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    found: Value,
    private readonly deps: MirrorDeps<Value>,
  ) {
    this.agreed = this.seen = found;
  }

  want(value: Value): void {
    if (value === this.agreed) return;
    this.agreed = value;
    this.expected.push(value);
    this.hasRetried = false;
    this.write();
  }

  observe(value: Value): void {
    if (value === this.seen) return;
    this.seen = value;
    const echo = this.expected.indexOf(value);
    if (echo < 0) return this.accept(value);
    this.expected.splice(echo, 1);
    // PipeWire drops a write of the value that it still shows, although another is on its way.
    if (value !== this.agreed && this.expected.includes(this.agreed)) this.deps.write(this.agreed);
  }

  close(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private write(): void {
    this.deps.write(this.agreed);
    clearTimeout(this.timer);
    const timer = setTimeout(() => void this.settle(timer), ECHO_MS);
    this.timer = timer;
  }

  private accept(value: Value): void {
    if (value === this.agreed) return;
    this.agreed = value;
    this.deps.adopt(value);
  }

  /** Someone may have chosen a value that we took for an echo. */
  private async settle(timer: NodeJS.Timeout): Promise<void> {
    const value = await this.deps.read();
    if (timer !== this.timer || value === undefined) return;
    const refused = value !== this.agreed && this.expected.includes(this.agreed);
    if (refused && !this.hasRetried) {
      // The write may only have been held up, with this timer, by a stall or by sleep.
      this.hasRetried = true;
      return this.write();
    }
    this.expected = [];
    this.seen = value;
    if (refused) this.deps.refused?.();
    else this.accept(value);
  }
}
