// When a device handles which frame, on the local clock.
//
// A reading can only be late: the server stamps it some time after the device moved, up to a
// whole quantum on PipeWire. So the estimate is the line under the readings, not their average.

const BUCKET_US = 500_000;
const WINDOW_BUCKETS = 120;
/** Until there are this many, the scatter of the readings is unknown. */
const SETTLED_BUCKETS = 6;
/** This many in a row above the line mean that the device has slipped. */
const SLIP_BUCKETS = 3;
/** A slip this large, as of a whole quantum, shows in far less time. */
const LARGE_SLIP_US = 2000;
const LARGE_SLIP_SPAN_US = 300_000;
const MIN_READINGS = 2;
/** How far crystals are expected to be from the last known rate. */
const DRIFT_SPREAD = 100e-6;
const MIN_SCATTER_US = 40;
const STEADY_SCATTER_US = 150;
const STEP_IN_SCATTERS = 5;

/** `x` is the frame's nominal time since frame 0, and `y` how much later it came. */
interface Point {
  x: number;
  y: number;
}

function slopeOf(from: Point, to: Point): number {
  return (to.y - from.y) / (to.x - from.x);
}

/** Of all lines under the points, the slope of the one that lies closest to them. */
function lowerEdgeSlope(points: Point[]): number {
  const hull: Point[] = [];
  for (const point of points) {
    for (;;) {
      const [before, last] = [hull.at(-2), hull.at(-1)];
      if (!before || !last || slopeOf(before, last) < slopeOf(last, point)) break;
      hull.pop();
    }
    hull.push(point);
  }
  const middle = points.reduce((sum, point) => sum + point.x, 0) / points.length;
  const right = hull.findIndex((point) => point.x > middle);
  const [from, to] = [hull[right - 1], hull[right]];
  return from && to ? slopeOf(from, to) : 0;
}

export class DeviceClock {
  /** Local microseconds per nominal microsecond, less one. Positive: the device runs slow. */
  drift = 0;
  private offsetUs = 0;
  private scatterUs = MIN_SCATTER_US;
  /** When last there were enough readings to tell, they scattered far less than a large slip. */
  private precise = false;
  private formerDrift = 0;
  private driftSpread = DRIFT_SPREAD;
  /** The earliest reading of each stretch of time. The last one is still open. */
  private buckets: Point[] = [];
  private openedAt = 0;
  private readings = 0;
  private lastFrame = 0;
  private wasEarly = false;
  /** The latest readings, for as long as each is far above the line. */
  private late: Point[] = [];
  private readonly usPerFrame: number;

  constructor(sampleRate: number) {
    this.usPerFrame = 1e6 / sampleRate;
  }

  get ready(): boolean {
    return this.readings >= MIN_READINGS;
  }

  /** A few readings a second are enough from here on. */
  get steady(): boolean {
    const settled = this.buckets.length > SETTLED_BUCKETS;
    return settled && this.scatterUs < STEADY_SCATTER_US && this.late.length === 0;
  }

  localUsAt(frame: number): number {
    return this.offsetUs + frame * this.usPerFrame * (1 + this.drift);
  }

  /** The nominal time since frame 0 that the device has reached at a local time. */
  deviceUsAt(localUs: number): number {
    return (localUs - this.offsetUs) / (1 + this.drift);
  }

  /** The device handles `frame` at `localUs`, or somewhat before. */
  add(frame: number, localUs: number): void {
    // A device that has not moved tells nothing new, and one that has not started nothing at all.
    if (frame <= this.lastFrame) return;
    this.lastFrame = frame;
    const x = frame * this.usPerFrame;
    const point = { x, y: localUs - x };
    if (!this.admit(point)) return;
    this.readings++;
    this.noticeLargeSlip(point);

    const open = this.buckets.at(-1);
    if (open && x - this.openedAt < BUCKET_US) {
      if (this.heightOf(point) >= this.heightOf(open)) return;
      this.buckets[this.buckets.length - 1] = point;
    } else {
      const recent = this.buckets.slice(-SLIP_BUCKETS);
      if (recent.length === SLIP_BUCKETS && recent.every((p) => this.heightOf(p) > this.stepUs)) {
        this.startOver(recent);
      }
      this.buckets.push(point);
      if (this.buckets.length > WINDOW_BUCKETS) this.buckets.shift();
      this.openedAt = x;
    }
    this.fit();
  }

  private get stepUs(): number {
    return STEP_IN_SCATTERS * this.scatterUs;
  }

  private heightOf(point: Point): number {
    return point.y - this.offsetUs - this.drift * point.x;
  }

  /** One reading far under the line is a fault. Two in a row are the device jumping ahead. */
  private admit(point: Point): boolean {
    const early = this.buckets.length > SETTLED_BUCKETS && this.heightOf(point) < -this.stepUs;
    const confirmed = early && this.wasEarly;
    this.wasEarly = early;
    if (confirmed) this.startOver([], this.heightOf(point) < -LARGE_SLIP_US);
    return confirmed || !early;
  }

  /** Readings that a busy computer delays are scattered. After a slip, the lowest of them agree. */
  private noticeLargeSlip(point: Point): void {
    const isLate = this.precise && this.heightOf(point) > LARGE_SLIP_US;
    if (!isLate) return void (this.late.length = 0);
    this.late.push(point);
    if (point.x - this.late[0]!.x < LARGE_SLIP_SPAN_US) return;
    const [lowest, , third] = this.late.toSorted((a, b) => a.y - b.y);
    if (!lowest || !third || third.y - lowest.y > this.stepUs) return;
    this.startOver([lowest], true);
    this.openedAt = lowest.x;
    this.fit();
  }

  /** After a step the rate is as it was. A gradual slip may be a new rate. */
  private startOver(kept: Point[], stepped = false): void {
    const rateIsKnown = this.buckets.length > 4 * SETTLED_BUCKETS;
    if (rateIsKnown) this.formerDrift = this.drift;
    if (rateIsKnown || !stepped) this.driftSpread = stepped ? DRIFT_SPREAD / 20 : DRIFT_SPREAD;
    this.buckets = kept;
    this.late = [];
  }

  private fit(): void {
    const { buckets } = this;
    const closed = buckets.slice(0, -1);
    const spanUs = (closed.at(-1)?.x ?? 0) - (closed[0]?.x ?? 0);
    // A slope over a short span is mostly scatter, so it counts for little at first.
    const doubt = ((3 * this.scatterUs) / spanUs) ** 2;
    const trust = this.driftSpread ** 2 / (this.driftSpread ** 2 + doubt);
    const slope = closed.length > SLIP_BUCKETS ? lowerEdgeSlope(closed) : this.formerDrift;
    const bounded = Math.max(-10 * DRIFT_SPREAD, Math.min(10 * DRIFT_SPREAD, slope));
    this.drift = this.formerDrift + trust * (bounded - this.formerDrift);
    this.offsetUs = Math.min(...buckets.map((point) => point.y - this.drift * point.x));

    // Without the newest buckets, which would hide a slip by widening the scatter.
    const heights = closed
      .slice(0, Math.max(SLIP_BUCKETS, closed.length - SLIP_BUCKETS))
      .map((point) => this.heightOf(point))
      .sort((a, b) => a - b);
    this.scatterUs = Math.max(MIN_SCATTER_US, heights[heights.length >> 1] ?? 0);
    if (buckets.length <= SETTLED_BUCKETS) return;
    // The scatter of a few buckets can be low by chance.
    const limitUs =
      buckets.length > 4 * SETTLED_BUCKETS ? 2 * STEADY_SCATTER_US : STEADY_SCATTER_US;
    this.precise = this.scatterUs < (this.precise ? LARGE_SLIP_US / 5 : limitUs);
  }
}
