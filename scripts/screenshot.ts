// Makes the README's picture from the demo. After a build: xvfb-run -a npx tsx scripts/screenshot.ts

import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { _electron } from "@playwright/test";
import { electronCommand } from "../src/main/desktop/runtime";

const PICTURE = fileURLToPath(new URL("../docs/images/window.png", import.meta.url));
const SIZE = { width: 1040, height: 600 };

const { file, args, env } = await electronCommand({
  headless: false,
  demo: true,
  mdns: false,
  port: 0,
});
// A runtime folder of its own keeps it from meeting a Roomtone that is running.
const runtime = await mkdtemp(join(tmpdir(), "roomtone-screenshot-"));
const electron = await _electron.launch({
  executablePath: file,
  args,
  env: { ...env, XDG_RUNTIME_DIR: runtime },
  chromiumSandbox: true,
});
try {
  const page = await electron.firstWindow();
  await page
    .getByRole("region", { name: "Rooms" })
    .getByText(/^Playing/)
    .nth(3)
    .waitFor();
  // Xvfb's pointer rests in the middle of the window, and would light up what is under it.
  await page.mouse.move(0, 0);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Emulation.setDeviceMetricsOverride", {
    ...SIZE,
    deviceScaleFactor: 2,
    mobile: false,
  });
  const { data } = await devtools.send("Page.captureScreenshot");
  await writeFile(PICTURE, data, "base64");
} finally {
  await electron.close();
  await rm(runtime, { recursive: true, force: true });
}
