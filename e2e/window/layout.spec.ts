import type { Page } from "@playwright/test";
import { sine } from "../support/sound-server";
import { chooseOption, execute, expect, groupCard, roomRow, slider, test } from "./fixtures";
import { hear } from "./listening";

function roomNames(page: Page) {
  return page.getByRole("region", { name: "Rooms" }).getByRole("heading", { level: 3 });
}

test("a first run reaches sound with one button", async ({ page, plugIn, sound }) => {
  const sinks = [await plugIn("Kitchen"), await plugIn("Study")];
  await page.getByRole("button", { name: "Play everywhere" }).click();
  await expect(groupCard(page, "Everywhere").getByRole("switch")).toBeChecked();
  const playback = sound.paplay(null, sine({ seconds: 60 }));
  try {
    // At a new room's volume, not at full scale.
    await Promise.all(sinks.map(({ name }) => hear(sound, name, [-40, -12])));
  } finally {
    await playback.stop();
  }
});

test("rooms are ordered by drag and by keyboard, pinned, hidden and found", async ({
  app,
  page,
  plugIn,
}) => {
  for (const name of ["A", "B", "Küche"]) await plugIn(name);
  await execute(page, { type: "group/create", name: "One", rooms: ["A"] });
  await execute(page, { type: "group/create", name: "Two", rooms: ["Küche"] });

  await roomRow(page, "A").getByRole("heading").dragTo(roomRow(page, "Küche"));
  await expect(roomNames(page)).toHaveText(["B", "Küche", "A"]);
  await slider(page, "B").press("Alt+ArrowDown");
  await expect(roomNames(page)).toHaveText(["Küche", "B", "A"]);
  await expect(slider(page, "B")).toBeFocused();
  await chooseOption(page, "A", "Pin");
  await expect(roomNames(page)).toHaveText(["A", "Küche", "B"]);
  await chooseOption(page, "Küche", "Hide");
  await expect(roomNames(page)).toHaveText(["A", "B"]);
  await groupCard(page, "Two").getByRole("heading").dragTo(groupCard(page, "One"));
  await expect(page.getByRole("article").getByRole("heading")).toHaveText(["Two", "One"]);

  const { rooms, mixer } = await app.status();
  const names = (ids: string[]) => ids.flatMap((id) => rooms.find((r) => r.id === id)?.name ?? []);
  const { order, pinned, hidden } = mixer.layout;
  expect([order, pinned, hidden].map(names)).toEqual([["Küche", "B", "A"], ["A"], ["Küche"]]);
  expect(new Set(rooms.map(({ volume }) => volume)).size).toBe(1);

  await page.keyboard.press("Control+f");
  await page.keyboard.type("kuch");
  await expect(roomNames(page)).toHaveText(["Küche"]);
  await expect(page.getByRole("article").getByRole("heading")).toHaveText(["Two"]);
  await page.keyboard.type("x");
  await expect(page.getByText("Nothing found")).toBeVisible();
  await page.keyboard.press("Escape");

  await page.getByRole("button", { name: "Hidden rooms (1)" }).click();
  await chooseOption(page, "Küche", "Show");
  await expect.poll(async () => (await app.status()).mixer.layout.hidden).toEqual([]);
});

test("the correction policy is changed, refused at the field, and reset", async ({
  app,
  page,
  plugIn,
}) => {
  await plugIn("Kitchen");
  const deadBandUs = async () => (await app.status()).correction.deadBandUs;
  await page.getByRole("tab", { name: "Settings" }).click();
  await expect(page.getByText(`Roomtone ${(await app.status()).version}`)).toBeVisible();
  await page.getByRole("button", { name: "Advanced" }).click();
  const field = page.getByRole("textbox", { name: "Leave errors alone below" });
  await field.fill("900");
  await field.press("Enter");
  await expect(field).toHaveAccessibleDescription(/from 0 to 500/);
  await field.fill("250");
  await field.press("Tab");
  await expect.poll(deadBandUs).toBe(250);
  await page.getByRole("button", { name: "Reset to defaults" }).click();
  await expect(field).toHaveValue("100");
  expect(await deadBandUs()).toBe(100);
});
