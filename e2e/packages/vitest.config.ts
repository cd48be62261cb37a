import { defineConfig } from "vitest/config";

// Run by `npm run test:packages`.
export default defineConfig({
  test: {
    include: ["e2e/packages/*.test.ts"],
    // Installs and first windows download.
    testTimeout: 600_000,
    hookTimeout: 900_000,
    expect: { poll: { timeout: 30_000, interval: 250 } },
    fileParallelism: false,
    reporters: "verbose",
  },
});
