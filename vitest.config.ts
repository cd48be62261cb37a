import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** Begun last, one of these would run on alone for a minute or more. */
const LONGEST =
  /system\/(calibration|shapes|speakers|one-volume|line-in|playback|faults|groups|hearing|no-blasts|amplifiers|on-time|other-sinks|music-assistant)\.test/;

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rankOf = ({ moduleId }: TestSpecification): number => Number(!LONGEST.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => rankOf(a) - rankOf(b));
  }
}

export default defineConfig({
  test: {
    sequence: { sequencer: LongestFirst },
    projects: [
      {
        test: {
          name: "unit",
          include: ["{src,scripts,bench,e2e/support}/**/*.test.ts"],
          // `npm test` runs them at a low priority, beside the window's.
          testTimeout: 60_000,
          hookTimeout: 60_000,
          expect: { poll: { timeout: 15_000 } },
        },
      },
      {
        test: {
          name: "system",
          include: ["e2e/system/**/*.test.ts"],
          testTimeout: 60_000,
          hookTimeout: 60_000,
          expect: { poll: { timeout: 15_000, interval: 25 } },
          sequence: { groupOrder: 1 },
          // They mostly wait for sound.
          maxWorkers: 4,
        },
      },
    ],
  },
});
