import { defineConfig } from "vitest/config";

// The guest's seconds are many times longer than ours.
export default defineConfig({
  test: {
    include: ["e2e/cards/*.test.ts"],
    testTimeout: 900_000,
    hookTimeout: 900_000,
    expect: { poll: { timeout: 120_000, interval: 500 } },
    maxWorkers: 2,
  },
});
