// When a device handles which frame, on the local clock.
//
// A reading can only be late: the server stamps it some time after the device moved, up to a
// whole quantum on PipeWire. So the estimate is a line along their lower edge, not their average.

import { LateRun } from "./late-run";
import { lowerOffset, lowerSlope, scatterOf, type Point } from "./lower-line";

const BUCKET_US = 500_000;
const WINDOW_BUCKETS = 180;
/** Until there are this many, the scatter of the readings is unknown. */
const SETTLED_BUCKETS = 6;
const MIN_READINGS = 2;
/** How far crystals are expected to be from the last known rate. */
const DRIFT_SPREAD = 100e-6;
const STEP_IN_SCATTERS = 5;

/** `slipBuckets` in a row above the line mean a small slip, or a new rate. */
const EXACT = { minScatterUs: 40, slipBuckets: 3 };
/** These readings come later whenever the computer is busy, so it takes more to doubt the line. */
const QUANTIZED = { minScatterUs: 100, slipBuckets: 16 };

/** A larger slip shows in single readings. */
const LARGE_SLIP_US = 2000;
/** A busy computer does not make every reading this late, so the device must have slipped. */
const BEYOND_LOAD_US = 8000;
const LARGE_SLIP_SPAN_US = 300_000;
const LOST_QUANTA_SPAN_US = 60_000;
/** The chance of a run of late readings, below which it is worth a closer look, and is a slip. */
const SUSPECT = 0.03;
const CERTAIN = 1e-8;
/** With more late readings than this, a few a second would not find the edge. */
const MAX_STEADY_LATE_SHARE = 0.7;
const WATCH_AFTER_SLIP_US = 1_000_000;

export class DeviceClock {
  /** Local microseconds per nominal microsecond, less one. Positive: the device runs slow. */
  drift = 0;
  /** How often the device has lost whole quanta, which the estimate follows at once and exactly. */
  losses = 0;
  private offsetUs = 0;
  private scatterUs = 0;
  private formerDrift = 0;
  private driftSpread = DRIFT_SPREAD;
  /** The earliest reading of each stretch of time. The last one is still open. */
  private buckets: Point[] = [];
  private openedAt = 0;
  private readings = 0;
  private lastFrame = 0;
  private watchUntil = 0;
  private wasEarly = false;
  private readonly late = new LateRun();
  private readonly lateByQuanta = new LateRun();
  private readonly usPerFrame: number;

  /** A device with a `quantum` moves by that many frames at a time, and may miss a turn. */
  constructor(
    sampleRate: number,
    private readonly quantum: {
      readonly frames: number;
      readonly changesAtStart?: boolean;
      readonly isKnown?: boolean;
    } | null = null,
  ) {
    this.usPerFrame = 1e6 / sampleRate;
  }

  get ready(): boolean {
    return this.readings >= MIN_READINGS && this.quantum?.isKnown !== false;
  }

  /** A few readings a second are enough for now. */
  get steady(): boolean {
    return (
      this.settled &&
      this.lastFrame * this.usPerFrame > this.watchUntil &&
      this.late.share < MAX_STEADY_LATE_SHARE &&
      Math.min(this.late.chance, this.lateByQuanta.chance) > SUSPECT
    );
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
    // A first reading from a longer cycle would hold the line early, and the sound would skip once it is outweighed.
    const isStarting = this.readings < MIN_READINGS && x < BUCKET_US;
    if (isStarting && this.quantum?.changesAtStart && this.heightOf(point) > LARGE_SLIP_US) {
      this.buckets = [];
      this.readings = 0;
    }
    if (this.readings++ > 0) this.noticeLargeSlip(point);

    const open = this.buckets.at(-1);
    if (open && x - this.openedAt < BUCKET_US) {
      if (this.heightOf(point) >= this.heightOf(open)) return;
      this.buckets[this.buckets.length - 1] = point;
      if (!this.settled) this.fit();
      return;
    }
    this.noticeLastingSlip();
    this.buckets.push(point);
    if (this.buckets.length > WINDOW_BUCKETS) this.buckets.shift();
    this.openedAt = x;
    this.fit();
  }

  private get settled(): boolean {
    return this.buckets.length > SETTLED_BUCKETS;
  }

  private get kind(): typeof EXACT {
    return this.quantum ? QUANTIZED : EXACT;
  }

  private get stepUs(): number {
    return STEP_IN_SCATTERS * Math.max(this.kind.minScatterUs, this.scatterUs);
  }

  /** 0 if there is none, or if it is too small to tell from a late reading. */
  private get quantumUs(): number {
    const quantumUs = (this.quantum?.frames ?? 0) * this.usPerFrame;
    return quantumUs > 2 * LARGE_SLIP_US ? quantumUs : 0;
  }

  private heightOf(point: Point): number {
    return point.y - this.offsetUs - this.drift * point.x;
  }

  /** The whole quanta by which a reading is late. The line itself may be a little late. */
  private lostUs(point: Point): number {
    const { quantumUs } = this;
    return quantumUs && quantumUs * Math.floor((this.heightOf(point) + LARGE_SLIP_US) / quantumUs);
  }

  /** One reading far under the line is a fault. Two in a row are the device jumping ahead. */
  private admit(point: Point): boolean {
    const early = this.settled && this.heightOf(point) < -this.stepUs;
    const confirmed = early && this.wasEarly;
    this.wasEarly = early;
    if (confirmed) this.startOver([], this.heightOf(point) < -LARGE_SLIP_US);
    return confirmed || !early;
  }

  private noticeLargeSlip(point: Point): void {
    const { late, lateByQuanta } = this;
    late.add(point, this.heightOf(point) > LARGE_SLIP_US);
    lateByQuanta.add(point, this.lostUs(point) > 0);
    const lasted = ({ points, chance }: LateRun, spanUs: number): boolean =>
      chance < CERTAIN && points.length >= 3 && point.x - points[0]!.x >= spanUs;

    if (lasted(lateByQuanta, LOST_QUANTA_SPAN_US)) {
      this.shift(lateByQuanta.points);
    } else if (lasted(late, LARGE_SLIP_SPAN_US)) {
      // Readings that a busy computer delays are scattered. After a slip, the lowest of them agree.
      const [lowest, , third] = late.points.toSorted((a, b) => a.y - b.y) as [Point, Point, Point];
      if (third.y - lowest.y > Math.min(this.stepUs, LARGE_SLIP_US / 2)) return;
      this.startOver([lowest], true);
      this.openedAt = lowest.x;
      this.fit();
    }
  }

  private noticeLastingSlip(): void {
    const keepIfAbove = (count: number, heightUs: number): void => {
      const recent = this.buckets.slice(-count);
      if (recent.length < count) return;
      if (recent.every((point) => this.heightOf(point) > heightUs)) this.startOver(recent);
    };
    keepIfAbove(this.kind.slipBuckets, this.stepUs);
    keepIfAbove(EXACT.slipBuckets, Math.max(this.stepUs, BEYOND_LOAD_US));
  }

  /** Missed turns move every later frame by just that much, so all that was learnt still holds. */
  private shift(lateReadings: Point[]): void {
    const lostUs = Math.min(...lateReadings.map((point) => this.lostUs(point)));
    const since = lateReadings[0]!.x;
    this.buckets = this.buckets.map(({ x, y }) => ({ x, y: x < since ? y + lostUs : y }));
    this.offsetUs += lostUs;
    this.losses++;
    this.endRuns();
  }

  /** After a step the rate is as it was. A gradual slip may be a new rate. */
  private startOver(kept: Point[], stepped = false): void {
    const rateIsKnown = this.buckets.length > 4 * SETTLED_BUCKETS;
    if (rateIsKnown) this.formerDrift = this.drift;
    if (rateIsKnown || !stepped) this.driftSpread = stepped ? DRIFT_SPREAD / 20 : DRIFT_SPREAD;
    this.buckets = kept;
    this.endRuns();
  }

  private endRuns(): void {
    this.late.clear();
    this.lateByQuanta.clear();
    this.watchUntil = this.lastFrame * this.usPerFrame + WATCH_AFTER_SLIP_US;
  }

  private fit(): void {
    const closed = this.buckets.slice(0, -1);
    let slope = this.formerDrift;
    if (closed.length > SETTLED_BUCKETS / 2) {
      slope = lowerSlope(closed, this.drift);
      this.scatterUs = scatterOf(closed, this.drift);
    }
    // A slope over a short span is mostly scatter, so it counts for little at first.
    const spanUs = (closed.at(-1)?.x ?? 0) - (closed[0]?.x ?? 0);
    const doubt = (this.stepUs / spanUs) ** 2 / closed.length;
    const trust = this.driftSpread ** 2 / (this.driftSpread ** 2 + doubt);
    const bounded = Math.max(-10 * DRIFT_SPREAD, Math.min(10 * DRIFT_SPREAD, slope));
    this.drift = this.formerDrift + trust * (bounded - this.formerDrift);
    this.offsetUs = lowerOffset(this.settled ? closed : this.buckets, this.drift);
  }
}
