/** A rate limit that lets a burst through. */
export class Allowance {
  private left: number;
  private lastUs = -Infinity;

  constructor(private readonly limit: { perSecond: number; burst: number }) {
    this.left = limit.burst;
  }

  /** Returns false, and takes nothing, if the limit would be passed. */
  take(localUs: number, cost = 1): boolean {
    const { perSecond, burst } = this.limit;
    this.left = Math.min(burst, this.left + ((localUs - this.lastUs) * perSecond) / 1e6);
    this.lastUs = localUs;
    if (this.left < cost) return false;
    this.left -= cost;
    return true;
  }
}
