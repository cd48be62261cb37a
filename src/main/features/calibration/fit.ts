// Filters that even out a room's bass. A peak is a resonance, which a cut removes everywhere. A dip
// is mostly a cancellation at that one spot, which a boost only spends power on.

import { biquadOf, gainDbAt, type Shape } from "../../../shared/biquad";
import type { RoomCorrection } from "../../../shared/calibration";
import type { Filter } from "../../../shared/eq";
import { USUAL_RATE } from "../../../shared/eq-response";
import { deviationDb, GRID_HZ, type Spectrum } from "./spectrum";
import { mean, median, rounded } from "./statistics";

const RANGE_HZ = { from: 30, to: 500 };
/** The level to aim for is just below the middle one here, so that the bass stays in step with what is above it. */
const TARGET_HZ = { from: 50, to: 1000 };
/** Of the deviation. */
const BELOW_MIDDLE = 0.5;
const LIMITS = {
  filters: 10,
  boosts: 2,
  cutDb: -15,
  boostDb: 3,
  leastQ: 1,
  mostQ: 8,
  mostBoostQ: 4,
};
/** A filter has to take this much off the mean square, in dB². */
const LEAST_GAIN = 0.05;
/** Of the cost of boosting by more than the limit, and of touching what is not to be corrected. */
const PENALTY = { boost: 20, outside: 0.3 };

const FIT_HZ = GRID_HZ.filter((hz) => hz <= 2 * RANGE_HZ.to);

function curveOf(shapes: Shape[], at: number[]): number[] {
  const biquads = shapes.map((shape) => biquadOf(shape, USUAL_RATE));
  return at.map((hz) => gainDbAt(biquads, hz, USUAL_RATE));
}

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

function limited({ hz, gainDb, q }: Omit<Shape, "type">): Shape {
  return {
    type: "peak",
    hz: clamp(hz, RANGE_HZ.from, RANGE_HZ.to),
    gainDb: clamp(gainDb, LIMITS.cutDb, LIMITS.boostDb),
    q: clamp(q, LIMITS.leastQ, gainDb > 0 ? LIMITS.mostBoostQ : LIMITS.mostQ),
  };
}

class Fit {
  shapes: Shape[] = [];

  /** By `FIT_HZ`. Null: leave it as it is. */
  constructor(private readonly wantedDb: (number | null)[]) {}

  /** Returns whether another filter was worth it. */
  grow(): boolean {
    const { shapes } = this;
    const made = curveOf(shapes, FIT_HZ);
    const mayBoost =
      shapes.filter(({ gainDb }) => gainDb > 0).length < Math.min(LIMITS.boosts, shapes.length / 3);
    const guesses = FIT_HZ.flatMap((hz, at) => {
      const wanted = this.wantedDb[at] ?? null;
      return wanted === null || (wanted > made[at]! && !mayBoost)
        ? []
        : [1.5, 3, 6].map((q) => limited({ hz, q, gainDb: wanted - made[at]! }));
    });
    const best = this.bestOf(guesses, made);
    if (!best) return false;
    this.shapes = [...shapes, best];
    for (let step = 1; step > 0.05; step /= 1.5)
      for (const index of this.shapes.keys()) this.nudge(index, step);
    if (this.costOf(made) - this.costOf(curveOf(this.shapes, FIT_HZ)) >= LEAST_GAIN) return true;
    this.shapes = shapes;
    return false;
  }

  private costOf(madeDb: number[]): number {
    const costs = madeDb.map((made, at) => {
      const wanted = this.wantedDb[at] ?? null;
      const miss = wanted === null ? PENALTY.outside * made ** 2 : (made - wanted) ** 2;
      return miss + PENALTY.boost * Math.max(0, made - LIMITS.boostDb) ** 2;
    });
    return mean(costs);
  }

  private bestOf(shapes: Shape[], othersDb: number[]): Shape | undefined {
    const costs = shapes.map((shape) =>
      this.costOf(curveOf([shape], FIT_HZ).map((db, at) => db + othersDb[at]!)),
    );
    return shapes[costs.indexOf(Math.min(...costs))];
  }

  private nudge(index: number, step: number): void {
    const shape = this.shapes[index]!;
    const near = [-step, step].flatMap((by) => [
      limited({ ...shape, hz: shape.hz * 2 ** (by / 12) }),
      limited({ ...shape, gainDb: shape.gainDb * 1.3 ** by }),
      limited({ ...shape, q: shape.q * 2 ** (by / 2) }),
    ]);
    const othersDb = curveOf(this.shapes.toSpliced(index, 1), FIT_HZ);
    this.shapes[index] = this.bestOf([shape, ...near], othersDb) ?? shape;
  }
}

export function correctionOf({ db, isClear }: Spectrum): Omit<RoomCorrection, "room" | "id"> {
  const targetDb =
    median(
      db.filter(
        (_, at) => isClear[at] && GRID_HZ[at]! >= TARGET_HZ.from && GRID_HZ[at]! <= TARGET_HZ.to,
      ),
    ) -
    BELOW_MIDDLE * deviationDb(db);
  const measuredDb = db.map((one) => one - targetDb);
  // Below where it first comes near the target, the loudspeaker has run out, and is not pushed.
  const lowest = measuredDb.findIndex((one, at) => isClear[at] && one > -LIMITS.boostDb);
  const fit = new Fit(
    FIT_HZ.map((hz, at) =>
      isClear[at] && at >= lowest && hz >= RANGE_HZ.from && hz <= RANGE_HZ.to
        ? Math.min(LIMITS.boostDb, -measuredDb[at]!)
        : null,
    ),
  );
  while (fit.shapes.length < LIMITS.filters && fit.grow());

  const filters = fit.shapes
    .map(({ type, hz, gainDb, q }): Filter => ({
      type,
      hz: rounded(hz, 1),
      gainDb: rounded(gainDb, 1),
      q: rounded(q, 2),
      enabled: true,
    }))
    .filter(({ gainDb }) => gainDb !== 0)
    .toSorted((a, b) => a.hz - b.hz);
  const predictedDb = curveOf(filters, GRID_HZ).map((one, at) => one + measuredDb[at]!);
  const [hz, measured, predicted] = [GRID_HZ, measuredDb, predictedDb].map((values) =>
    values.map((one) => rounded(one, 1)),
  );
  return {
    hz: hz!,
    measuredDb: measured!,
    predictedDb: predicted!,
    filters,
    deviationDb: {
      measured: rounded(deviationDb(measuredDb), 1),
      predicted: rounded(deviationDb(predictedDb), 1),
    },
  };
}
