import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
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
