import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["e2e/home-assistant/*.test.ts"],
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 60_000, interval: 200 } },
  },
});
