import type { Point } from "./lower-line";

/** About how many readings the share of late ones is taken over. */
const MEMORY = 1000;
/** Of a run that never proves anything, the oldest readings count as ordinary late ones. */
const MAX_LENGTH = 64;

/** The latest readings, for as long as each is late, and how unlikely it is that load did that. */
export class LateRun {
  points: Point[] = [];
  private late = 1;
  private all = 2;

  /** Of the readings before this run. */
  get share(): number {
    return this.late / this.all;
  }

  get chance(): number {
    return this.share ** this.points.length;
  }

  add(point: Point, isLate: boolean): void {
    if (isLate) this.points.push(point);
    const ended = this.points.splice(0, isLate ? this.points.length - MAX_LENGTH : Infinity).length;
    const kept = this.all > MEMORY ? MEMORY / this.all : 1;
    this.late = kept * this.late + ended;
    this.all = kept * this.all + ended + Number(!isLate);
  }

  /** The run was a slip, and so says nothing about load. */
  clear(): void {
    this.points = [];
  }
}
