import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { sine } from "../support/sound-server";
import { expect } from "./fixtures";
import { expectSoundLooks } from "./looks";
import { test } from "./own-window";

test("on PipeWire, a setting and an app rule are previewed, written, used and reset", async ({
  launch,
}) => {
  const { app, sound } = await launch("pipewire");
  const { page } = app;
  const dialog = page.getByRole("dialog");
  const rate = page.getByRole("listitem", { name: "Sample rate" });
  await sound.addCard({ name: "den", properties: { "device.description": "Den" } });
  await page.getByRole("tab", { name: "Settings" }).click();

  await rate.getByRole("button").click();
  await expect(dialog.getByRole("button", { name: "Write" })).toBeDisabled();
  await dialog.getByRole("radio", { name: "96 kHz" }).press("Space");
  const path = (await dialog.getByRole("figure").getAttribute("aria-label"))!;
  const text = (await dialog.getByRole("insertion").allTextContents()).join("");
  await expectSoundLooks(app, "setting");
  expect(existsSync(path)).toBe(false);
  await dialog.getByRole("button", { name: "Write" }).click();
  await expect(rate).toContainText(`96 kHz · ${path}, line`);
  expect(await readFile(path, "utf8")).toBe(text);

  await page.getByRole("button", { name: "Change Allowed rates" }).click();
  await dialog.getByRole("checkbox", { name: "44.1 kHz" }).press("Space");
  await expect(dialog.getByRole("alert")).toContainText("must include the sample rate, 96 kHz");
  await dialog.getByRole("checkbox", { name: "96 kHz" }).press("Space");
  await expect(dialog.getByRole("insertion")).toHaveText(/allowed-rates.*44100.*96000/);
  await dialog.getByRole("button", { name: "Cancel" }).click();
  expect(await readFile(path, "utf8")).toBe(text);

  await page.getByRole("button", { name: "Add rule" }).click();
  const playback = sound.paplay("den", sine({ seconds: 20 }));
  await dialog.getByRole("button", { name: "Running apps…" }).click();
  await page.getByRole("menuitem", { name: "paplay" }).click();
  await expect(dialog.getByRole("textbox", { name: "App" })).toHaveValue("paplay");
  await playback.stop();
  await dialog.getByRole("textbox", { name: "App" }).fill("~pattern");
  await dialog.getByRole("radio", { name: "Den" }).press("Space");
  await expect(dialog.getByRole("alert")).toContainText("cannot start with ~");
  await dialog.getByRole("textbox", { name: "App" }).fill("<b>Player</b>");
  await expect(dialog.getByRole("figure").first()).toContainText("<b>Player</b>");
  await expectSoundLooks(app, "app-rule");
  await dialog.getByRole("button", { name: "Write" }).click();
  await expect(page.getByRole("region", { name: "App rules" })).toContainText(
    "<b>Player</b>Plays in Den",
  );

  const restart = page.getByText("Your changes wait for a restart");
  await expect(restart).toBeVisible();
  await page.getByRole("button", { name: "Restart…" }).click();
  await dialog.getByRole("button", { name: "Restart" }).click();
  await expect(dialog.getByRole("alert")).toContainText("cannot restart PipeWire here");
  await dialog.getByRole("button", { name: "Cancel" }).click();
  expect(await sound.pactl("info")).toContain("48000Hz");
  await sound.restart();
  await expect(restart).toBeHidden();
  await expect.poll(() => sound.pactl("info")).toContain("96000Hz");

  const broken = join(dirname(path), "10-broken.conf");
  await writeFile(broken, "context.properties = {\n  a = ]\n");
  await page.getByRole("button", { name: "Reset all…" }).click();
  await page.keyboard.press("Escape");
  await expect(page.getByText(`${broken}, line 2`)).toBeVisible();
  await rate.scrollIntoViewIfNeeded();
  await expectSoundLooks(app, "sound-server");

  await page.getByRole("button", { name: "Reset all…" }).click();
  await expect(dialog.getByRole("figure", { name: path })).toContainText("Deleted");
  await dialog.getByRole("button", { name: "Reset" }).click();
  await expect(rate).toContainText("48 kHz");
  expect([existsSync(path), existsSync(broken)]).toEqual([false, true]);
  await expect(page.getByText("<b>Player</b>")).toBeHidden();
});

test("on PulseAudio, the settings that do not apply are named, and cannot be changed", async ({
  app,
  page,
}) => {
  await page.getByRole("tab", { name: "Settings" }).click();
  const section = page.getByRole("region", { name: "Sound server" });
  await expect(section).toContainText(/Buffer size.*Not on this computer.*PulseAudio/);
  await expect(section.getByRole("button", { name: /^Change|Add rule/ })).toHaveCount(0);
  await section.scrollIntoViewIfNeeded();
  await expectSoundLooks(app, "sound-server-pulseaudio");
  await page.getByRole("tab", { name: "Rooms" }).click();
});
