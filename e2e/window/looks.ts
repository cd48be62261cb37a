import { join } from "node:path";
import { AxeBuilder } from "@axe-core/playwright";
import { expect } from "@playwright/test";
import type { Desktop } from "./desktop";

/** Set it to a folder to get a picture of each checked view, in both themes and both widths. */
const PICTURES = process.env.ROOMTONE_PICTURES;

const LOOKS = [
  ...(PICTURES ? ([["light", 360] as const, ["dark", 1040] as const] as const) : []),
  ["dark", 360],
  ["light", 1040],
] as const;

const OVERFLOWING = `[...document.querySelectorAll("main, .card, .banner, .entry, .task-body, .task-head")]
  .filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className)`;

/** What is on screen has no serious flaw of accessibility, and nothing in it sticks out. */
export async function expectSoundLooks({ page, resize }: Desktop, name: string): Promise<void> {
  for (const [colorScheme, width] of LOOKS) {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await resize(width, 700);
    if (PICTURES) {
      await page.screenshot({ path: join(PICTURES, `${name}-${colorScheme}-${width}.png`) });
    }
    const hasDialog = (await page.locator("[role$=dialog]").count()) > 0;
    // Axe's usual mode opens a second page, which Electron does not allow.
    const { violations } = await new AxeBuilder({ page })
      .include(hasDialog ? "[role$=dialog]" : "main")
      .options({ resultTypes: ["violations"] })
      .setLegacyMode()
      .analyze();
    const serious = violations.filter(
      ({ impact }) => impact === "serious" || impact === "critical",
    );
    expect.soft(serious.map(({ id, nodes }) => [name, id, nodes[0]?.html])).toEqual([]);
    expect.soft(await page.evaluate(OVERFLOWING), name).toEqual([]);
  }
}
