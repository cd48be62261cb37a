import { writeFile } from "node:fs/promises";
import type { Page } from "@playwright/test";

/** Saves the page as `docs/images/NAME.png`, at twice the size for dense screens. */
export async function capture(
  page: Page,
  name: string,
  size: { width: number; height: number },
): Promise<void> {
  // Xvfb's pointer rests in the middle of the window, and would light up what is under it.
  await page.mouse.move(0, 0);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Emulation.setDeviceMetricsOverride", {
    ...size,
    deviceScaleFactor: 2,
    mobile: false,
  });
  await page.evaluate("Promise.allSettled(document.getAnimations().map((it) => it.finished))");
  const { data } = await devtools.send("Page.captureScreenshot");
  await writeFile(new URL(`../../docs/images/${name}.png`, import.meta.url), data, "base64");
}
