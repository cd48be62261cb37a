// Sendspin's time filter: a Kalman filter over the offset of the server's clock (server minus
// local) and its drift. The equations and parameters are those of the specification.

const DRIFT_PROCESS_VARIANCE = 1e-11 ** 2;
const FORGET_VARIANCE_FACTOR = 2 ** 2;
const ADAPTIVE_CUTOFF = 3;
const MIN_SAMPLES = 100;
const DRIFT_SIGNIFICANCE = 2;
const MAX_ERROR_SCALE = 0.5;

export interface Measurement {
  offsetUs: number;
  /** Half the round trip: the most by which `offsetUs` can be wrong. */
  maxErrorUs: number;
  localUs: number;
}

export function measure(
  sentLocalUs: number,
  receivedServerUs: number,
  sentServerUs: number,
  receivedLocalUs: number,
): Measurement {
  const outUs = receivedServerUs - sentLocalUs;
  const backUs = receivedLocalUs - sentServerUs;
  return {
    offsetUs: Math.trunc((outUs - backUs) / 2),
    maxErrorUs: Math.trunc((outUs + backUs) / 2),
    localUs: receivedLocalUs,
  };
}

export class TimeFilter {
  /** Measurements taken in. It stops counting at MIN_SAMPLES. */
  count = 0;
  private offsetUs = 0;
  private estimatedDrift = 0;
  private useDrift = false;
  private offsetVariance = Infinity;
  private covariance = 0;
  private driftVariance = 0;
  private updatedUs = 0;

  /** Zero until the estimate stands clear of its own noise. */
  get drift(): number {
    return this.useDrift ? this.estimatedDrift : 0;
  }

  toServerUs(localUs: number): number {
    return localUs + this.offsetUs + this.drift * (localUs - this.updatedUs);
  }

  /** The offset expected at a time, and its variance. */
  predict(localUs: number): { offsetUs: number; variance: number } {
    const dt = localUs - this.updatedUs;
    return {
      offsetUs: this.offsetUs + this.estimatedDrift * dt,
      variance: this.offsetVariance + 2 * this.covariance * dt + this.driftVariance * dt * dt,
    };
  }

  update({ offsetUs, maxErrorUs, localUs }: Measurement): void {
    if (localUs <= this.updatedUs || maxErrorUs <= 0) return;
    const dt = localUs - this.updatedUs;
    const predicted = this.predict(localUs);
    const noise = (MAX_ERROR_SCALE * maxErrorUs) ** 2;
    this.updatedUs = localUs;

    if (this.count < 2) {
      if (this.count === 1) {
        this.estimatedDrift = (offsetUs - this.offsetUs) / dt;
        this.driftVariance = (this.offsetVariance + noise) / (dt * dt);
      }
      this.offsetUs = offsetUs;
      this.offsetVariance = noise;
      this.count++;
      return;
    }

    const residualUs = offsetUs - predicted.offsetUs;
    let forget = 1;
    if (this.count < MIN_SAMPLES) this.count++;
    else if (Math.abs(residualUs) > ADAPTIVE_CUTOFF * maxErrorUs) forget = FORGET_VARIANCE_FACTOR;
    const offsetVariance = forget * predicted.variance;
    const covariance = forget * (this.covariance + this.driftVariance * dt);
    const driftVariance = forget * (this.driftVariance + DRIFT_PROCESS_VARIANCE * dt);

    const offsetGain = offsetVariance / (offsetVariance + noise);
    const driftGain = covariance / (offsetVariance + noise);
    this.offsetUs = predicted.offsetUs + offsetGain * residualUs;
    this.estimatedDrift += driftGain * residualUs;
    this.offsetVariance = offsetVariance - offsetGain * offsetVariance;
    this.covariance = covariance - driftGain * offsetVariance;
    this.driftVariance = driftVariance - driftGain * covariance;
    this.useDrift = this.estimatedDrift ** 2 > DRIFT_SIGNIFICANCE ** 2 * this.driftVariance;
  }
}
