import { LOCAL_CLOCK, Timeline, type Feed } from "./timeline";

const RATE = 48_000;
const INTERVAL_US = 750_000;
const CLICK_HZ = 2000;
/** Silence first, since the start of a run is tapered. */
const LEAD_FRAMES = 192;

const CLICK = Float32Array.from({ length: 1200 }, (_, index) => {
  const seconds = Math.max(0, index - LEAD_FRAMES) / RATE;
  return 0.5 * Math.exp(-seconds / 0.002) * Math.sin(2 * Math.PI * CLICK_HZ * seconds);
});

/** Clicks at fixed times of the local clock, so that every room plays the same ones. */
export class ClickFeed implements Feed {
  readonly clock = LOCAL_CLOCK;
  readonly live = true;
  readonly timeline = new Timeline();

  prepare(sourceUs: number): void {
    this.timeline.dropBefore(sourceUs - INTERVAL_US / 2);
    if (this.timeline.runs.length > 0) return;
    const nextUs = Math.ceil(sourceUs / INTERVAL_US) * INTERVAL_US;
    this.timeline.append(nextUs, RATE, { left: CLICK, right: CLICK });
  }
}
