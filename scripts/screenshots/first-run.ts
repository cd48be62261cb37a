// The pictures of docs/getting-started.md, made by doing what it says.

import { expect } from "@playwright/test";
import { noise, type SoundServer } from "../../e2e/support/sound-server";
import type { Desktop } from "../../e2e/window/desktop";
import { capture } from "./capture";

const SIZE = { width: 1000, height: 600 };

export async function pictureFirstRun({ page }: Desktop, sound: SoundServer): Promise<void> {
  const press = (name: string): Promise<void> =>
    page.getByRole("button", { name, exact: true }).click();
  await sound.addCard({
    name: "built_in",
    channelMap: ["front-left", "front-right"],
    properties: { "device.description": "Speakers" },
  });
  await sound.addCard({ name: "card", properties: { "device.description": "USB Sound Device" } });
  await page.getByText("Split into rooms…").waitFor();
  await capture(page, "start-rooms", SIZE);

  await press("Split into rooms…");
  await press("Next");
  await press("Leave out Centre and sub");
  await press("Leave out Side");
  await capture(page, "start-pairs", SIZE);
  await press("Next");
  await page.getByRole("textbox", { name: "Front", exact: true }).fill("Living room");
  await page.getByRole("textbox", { name: "Rear", exact: true }).fill("Kitchen");
  await capture(page, "start-names", SIZE);
  await press("Next");
  await press("Make 2 rooms");
  await expect(page.getByRole("dialog")).toHaveCount(0);

  await press("New group");
  const dialog = page.getByRole("dialog");
  await dialog.getByRole("textbox").fill("Downstairs");
  for (const room of ["Living room", "Kitchen"]) await dialog.getByText(room).click();
  await press("Create");
  await page.getByRole("article").getByText("Play this computer here").click();
  await expect(page.getByRole("article").getByRole("switch")).toBeChecked();
  sound.paplay(null, noise({ seconds: 30 }));
  await expect(page.locator('.room[data-activity="playing"]')).toHaveCount(2);
  await capture(page, "start-group", SIZE);
}
