import { expect, it } from "vitest";
import { measure, TimeFilter } from "./time-filter";

function filterAfter(...rows: [seconds: number, offsetUs: number, maxErrorUs: number][]) {
  const filter = new TimeFilter();
  for (const [seconds, offsetUs, maxErrorUs] of rows) {
    filter.update({ localUs: seconds * 1e6, offsetUs, maxErrorUs });
  }
  return filter;
}

it.each([
  [100, 1150, 1160, 211, 999, 50],
  [1000, 50, 60, 1111, -1000, 50],
])("truncates the halves of %i, %i, %i, %i toward zero", (t1, t2, t3, t4, offsetUs, maxErrorUs) => {
  expect(measure(t1, t2, t3, t4)).toEqual({ offsetUs, maxErrorUs, localUs: t4 });
});

it("discards measurements that are out of order or have no error bound", () => {
  const filter = filterAfter([2, 500, 20], [2, 0, 20], [1, 0, 20], [3, 0, 0]);
  expect(filter.toServerUs(9e6)).toBe(9e6 + 500);
});

it.each([
  [19, 0],
  [21, 21e-6],
])("applies a drift of %i ppm only if it is twice its deviation", (offsetUs, drift) => {
  const filter = filterAfter([1, 0, 20], [2, offsetUs, 20], [3, 2 * offsetUs, 20]);
  expect(filter.drift).toBeCloseTo(drift, 12);
});

it("corrects by the gains of the specification's equations", () => {
  // R = 100, so the predicted variance is 300: gains of 3/4 and 1/2 per second, on a residual of 40.
  const filter = filterAfter([1, 0, 20], [2, 100, 20], [3, 240, 20]);
  expect(filter.toServerUs(3e6) - 3e6).toBeCloseTo(230, 6);
  expect(filter.drift * 1e6).toBeCloseTo(120, 6);
  expect(filter.predict(3e6).variance).toBeCloseTo(75, 6);
});

it("forgets on a large residual only after 100 measurements", () => {
  const shareFollowed = (count: number, stepUs: number) => {
    const filter = new TimeFilter();
    for (let second = 1; second <= count + 1; second++) {
      filter.update({
        localUs: second * 1e6,
        offsetUs: second > count ? stepUs : 0,
        maxErrorUs: 100,
      });
    }
    return filter.predict((count + 1) * 1e6).offsetUs / stepUs;
  };
  expect(shareFollowed(99, 301)).toBeCloseTo(shareFollowed(99, 300), 9);
  expect(shareFollowed(100, 301)).toBeGreaterThan(3 * shareFollowed(100, 300));
});
