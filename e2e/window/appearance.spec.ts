import { AxeBuilder } from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { sine } from "../support/sound-server";
import { chooseOption, execute, expect, roomRow, test } from "./fixtures";

const CANVAS = { light: "rgb(243, 244, 245)", dark: "rgb(20, 22, 24)" };
const LONG_NAME = "The long guest bedroom at the very top of the northern staircase";

/** Each with the button that unfolds the rest of it. */
const SCREENS = [
  ["Apps"],
  ["Devices", "Channels and port"],
  ["Server"],
  ["Settings", "Advanced"],
  ["Rooms"],
];

async function expectAccessible(page: Page) {
  // Axe's usual mode opens a second page, which Electron does not allow.
  const { violations } = await new AxeBuilder({ page })
    .options({ resultTypes: ["violations"] })
    .setLegacyMode()
    .analyze();
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  expect(serious.map(({ id, nodes }) => [id, nodes[0]?.html])).toEqual([]);
}

test("both themes are accessible, and nothing sticks out at 360 px", async ({
  app,
  page,
  plugIn,
  sound,
}) => {
  const playback = sound.paplay((await plugIn(LONG_NAME)).name, sine({ seconds: 60 }));
  await (await plugIn("Patio")).remove();
  await execute(page, { type: "mute/set", target: LONG_NAME, muted: true });
  await execute(page, { type: "group/create", name: "W".repeat(64), rooms: [LONG_NAME, "Patio"] });
  await expect(roomRow(page, "Patio")).toContainText("Unplugged");

  // Playwright pins the page to light unless told not to.
  await page.emulateMedia({ colorScheme: null });
  for (const [colorScheme, width] of [
    ["dark", 360],
    ["light", 1040],
  ] as const) {
    await app.electron.evaluate(
      ({ nativeTheme }, source) => (nativeTheme.themeSource = source),
      colorScheme,
    );
    await expect(page.locator("html")).toHaveCSS("background-color", CANVAS[colorScheme]);
    await app.resize(width, 700);
    for (const [tab, folded] of SCREENS) {
      await page.getByRole("tab", { name: tab }).click();
      if (folded) await page.getByRole("button", { name: folded }).click();
      await expectAccessible(page);
      const overflowing = await page.evaluate(`[...document.querySelectorAll("header, main, .card")]
        .filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className)`);
      expect(overflowing).toEqual([]);
    }
    await chooseOption(page, "Patio", "Start a group");
    await expectAccessible(page);
    await page.keyboard.press("Escape");
  }
  await playback.stop();
});
