import { defineConfig } from "@playwright/test";

// Needs a display: `xvfb-run -a npx playwright test`, after `npm run build`.
export default defineConfig({
  testDir: "e2e/window",
  globalSetup: "./e2e/window/fetch-electron.ts",
  // The tests share one window, and the display has one keyboard focus.
  workers: 1,
  timeout: 60_000,
  expect: { timeout: 15_000 },
  forbidOnly: true,
  reporter: "list",
});
