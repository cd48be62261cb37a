/** How long after the last answer the core's state may take to catch up. */
const ECHO_WAIT_MS = 400;

/**
 * The value that a control shows in place of the core's while the user moves it, and until the
 * echoes of that move are over. It sends one value at a time, and of those that wait only the last.
 */
export class HeldValue<Value = number> {
  private unsent: Value | null = null;
  private isSending = false;
  private isGrabbed = false;
  private timer: ReturnType<typeof setTimeout> | undefined;

  /** `show` is given null when the core's value is to be shown again. */
  constructor(private readonly show: (value: Value | null) => void) {}

  grab(): void {
    this.isGrabbed = true;
    clearTimeout(this.timer);
  }

  release(): void {
    this.isGrabbed = false;
    this.settle();
  }

  /** `send` must not reject. */
  async set(value: Value, send: (value: Value) => Promise<unknown>): Promise<void> {
    clearTimeout(this.timer);
    this.show(value);
    this.unsent = value;
    if (this.isSending) return;
    this.isSending = true;
    while (this.unsent !== null) {
      const next = this.unsent;
      this.unsent = null;
      await send(next);
    }
    this.isSending = false;
    this.settle();
  }

  private settle(): void {
    clearTimeout(this.timer);
    if (this.isGrabbed || this.isSending) return;
    this.timer = setTimeout(() => this.show(null), ECHO_WAIT_MS);
  }
}
