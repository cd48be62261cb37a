import { defineConfig } from "@playwright/test";

// Needs a display: `xvfb-run -a npx playwright test`, after `npm run build`.
export default defineConfig({
  testDir: "e2e/window",
  globalSetup: "./e2e/window/fetch-electron.ts",
  // The tests share one window, and the display has one keyboard focus.
  workers: 1,
  timeout: 60_000,
  expect: { timeout: 15_000 },
  // A shared machine can stall. A test that needs another try is reported as flaky.
  retries: 2,
  forbidOnly: true,
  reporter: "list",
});
