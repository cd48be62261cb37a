// PipeWire moves a stream's position a whole quantum at a time. It reports where that quantum
// ends, but the latency of where it starts, and not its size. That is the smallest step seen.

/** Extra readings at these times after a step show smaller steps, if there are any. */
const PROBE_DELAYS_MS = [12, 6, 3];
const STEPS_KEPT = 12;
/** Between readings this close, a step is one quantum, or wrong by too little to matter. */
const CLOSE_READINGS_US = 4500;
/** On a computer too busy for such readings, the smallest of so many steps must do. */
const PATIENT_STEPS = 4;

export class Quantum {
  /** A stream asks for its own, which holds only from the cycle after the one that it joins. */
  readonly changesAtStart = true;
  /** Until then a sound would begin at the wrong time, and skip once the quantum is found. */
  isKnown = false;
  private lastUs = 0;
  private readonly steps: number[] = [];
  private lastFrame = 0;
  private probes = 0;

  constructor(public frames: number) {}

  nextProbeDelayMs(): number {
    return PROBE_DELAYS_MS[this.probes++ % PROBE_DELAYS_MS.length]!;
  }

  /** `probing` is false while readings are too far apart to tell anything. */
  add(frame: number, localUs: number, probing: boolean): void {
    const isClose = localUs - this.lastUs < CLOSE_READINGS_US;
    this.lastUs = localUs;
    const step = this.lastFrame > 0 ? frame - this.lastFrame : 0;
    this.lastFrame = frame;
    if (step <= 0 || !probing) return;
    this.steps.push(step);
    this.isKnown ||= isClose || this.steps.length >= PATIENT_STEPS;
    if (this.steps.length > STEPS_KEPT) this.steps.shift();
    // One late reading spans several quanta, so it takes a full set to raise the estimate.
    const smallest = Math.min(...this.steps);
    if (smallest < this.frames || this.steps.length === STEPS_KEPT) this.frames = smallest;
  }
}
