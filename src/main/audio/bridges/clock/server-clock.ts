import type { SourceClock } from "../../contract/stream";
import { TimeFilter, type Measurement } from "./time-filter";

/** A measurement this far outside every error bound is of another clock. */
const JUMP_MARGIN_US = 5000;
const JUMP_DEVIATIONS = 4;

/** The estimate of one server's clock, fed by all the rooms that are connected to it. */
export class ServerClock implements SourceClock {
  private filter = new TimeFilter();
  private firstUs = 0;
  /** The time between the first and the latest measurement of the clock as it now runs. */
  spanUs = 0;

  get drift(): number {
    return this.filter.drift;
  }

  /** On a slow network a burst takes long, and a server waits only 5 s for a player. */
  get isConverged(): boolean {
    return this.spanUs >= (this.filter.count >= 4 ? 300_000 : 1_000_000);
  }

  /** The standard deviation of the estimate, when it was last measured. */
  get uncertaintyUs(): number {
    return Math.sqrt(this.filter.predict(this.firstUs + this.spanUs).variance);
  }

  toSourceUs(localUs: number): number {
    return this.filter.toServerUs(localUs);
  }

  add(measurement: Measurement): void {
    // The filter would take minutes to follow a server's reboot, or this computer's sleep.
    if (this.hasJumped(measurement)) this.filter = new TimeFilter();
    if (this.filter.count === 0) this.firstUs = measurement.localUs;
    this.filter.update(measurement);
    this.spanUs = measurement.localUs - this.firstUs;
  }

  private hasJumped({ offsetUs, maxErrorUs, localUs }: Measurement): boolean {
    const predicted = this.filter.predict(localUs);
    const boundUs = maxErrorUs + JUMP_DEVIATIONS * Math.sqrt(predicted.variance) + JUMP_MARGIN_US;
    return Math.abs(offsetUs - predicted.offsetUs) > boundUs;
  }
}
