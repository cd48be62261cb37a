import type { Page } from "@playwright/test";
import { encode } from "uqr";
import { sine } from "../support/sound-server";
import { chooseOption, execute, expect, roomRow, slider, test } from "./fixtures";
import { hear, percents, SILENCE } from "./listening";

/** Longer than the time between two clicks. */
const CLICK_WINDOW_SECONDS = 1.1;

async function playThrough(page: Page, room: string) {
  await execute(page, { type: "group/create", name: "Group", rooms: [room] });
  await expect(page.getByRole("switch")).toBeEnabled();
  await execute(page, { type: "group/play-here", group: "Group", enabled: true });
}

test("a fixed volume is asked about first, and a maximum holds the slider back", async ({
  app,
  page,
  plugIn,
  sound,
}) => {
  const kitchen = await plugIn("Kitchen");
  await app.client.send({ type: "volume/set", target: "Kitchen", volume: 50 });
  await playThrough(page, "Kitchen");
  const playback = sound.paplay(null, sine({ seconds: 60, peakDb: -6 }));
  try {
    await chooseOption(page, "Kitchen", "Settings");
    await page.getByText("Fixed", { exact: true }).click();
    await expect(page.getByRole("alert")).toContainText("full scale");
    await hear(sound, kitchen.name, [-40, -12]);
    await page.getByRole("button", { name: "Yes, switch" }).click();
    await hear(sound, kitchen.name, [-6.1, -5.9]);
    await expect(page.locator(".room")).toContainText("Fixed volume");
    await expect(page.locator(".room input")).toHaveCount(0);

    await page.getByText("App", { exact: true }).click();
    for (let step = 0; step < 5; step++) await slider(page, "Maximum").press("PageDown");
    await expect.poll(async () => (await app.room("Kitchen"))?.settings.maxVolume).toBe(50);
    await page.getByRole("button", { name: "Done" }).click();
    await expect(roomRow(page, "Kitchen").getByTitle("At most 50")).toBeVisible();
    await slider(page, "Kitchen").press("End");
    await expect(slider(page, "Kitchen")).toHaveValue("50");
    await hear(sound, kitchen.name, [-15.2, -14.9]);
  } finally {
    await playback.stop();
  }
});

test("a device's own volume is followed both ways, up to its ceiling", async ({
  app,
  page,
  plugIn,
  sound,
}) => {
  const { name: sink } = await plugIn("Kitchen");
  const volumes = () => percents(sound, "get-sink-volume", sink);
  await sound.pactl("set-sink-volume", sink, "70%");
  await expect.poll(async () => (await app.status()).mixer.outputs[0]?.volume).toBe(70);
  await chooseOption(page, "Kitchen", "Settings");
  await page.getByText("Use a ceiling").click();
  await expect(page.getByRole("slider", { name: "Device ceiling" })).toHaveValue("70");
  await expect(page.getByRole("radio", { name: "Device The output" })).toBeChecked();
  await page.keyboard.press("Escape");

  await slider(page, "Kitchen").press("End");
  await expect.poll(volumes).toEqual([70, 70]);
  await sound.pactl("set-sink-volume", sink, "33%");
  await expect(slider(page, "Kitchen")).toHaveValue("33");
});

test("a delay is typed and nudged to clicks, which end with the dialog", async ({
  app,
  page,
  plugIn,
  sound,
}) => {
  const sinks = [await plugIn("Kitchen"), await plugIn("Study")];
  const patio = await plugIn("Patio");
  const hearIn = (range: readonly [number, number], where = sinks) =>
    Promise.all(where.map(({ name }) => hear(sound, name, range, CLICK_WINDOW_SECONDS)));

  await chooseOption(page, "Kitchen", "Delay");
  await page.getByRole("dialog").getByText("Study").click();
  await page.getByRole("button", { name: "Play clicks" }).click();
  await Promise.all([hearIn([-60, 0]), hearIn(SILENCE, [patio])]);

  const field = page.getByRole("textbox", { name: "Sounds late by" });
  await field.fill("9000");
  await field.press("Enter");
  await expect(page.getByRole("alert")).toContainText("from 0 to 5000");
  await field.fill("100");
  await field.press("Enter");
  await expect(page.locator(".room").first()).toContainText("100 ms delay");
  await page.getByRole("button", { name: "+10 ms" }).dblclick();
  await page.getByRole("button", { name: "−1 ms" }).click();
  await expect(field).toHaveValue("119");
  await expect.poll(async () => (await app.room("Kitchen"))?.delayMs).toBe(119);

  await page.keyboard.press("Escape");
  await hearIn(SILENCE);
});

test("a room moves to another output while it plays, and is kept awake", async ({
  app,
  page,
  plugIn,
  sound,
}) => {
  const kitchen = await plugIn("Kitchen");
  const spare = await plugIn("Spare");
  await playThrough(page, "Kitchen");
  const playback = sound.paplay(null, sine({ seconds: 60 }));
  try {
    await chooseOption(page, "Kitchen", "Settings");
    await page.getByRole("tab", { name: "Output" }).click();
    await page.getByRole("button", { name: "New output" }).click();
    await page.getByRole("option", { name: "Spare" }).click();
    await expect(page.getByText("Spare plays there now")).toBeVisible();
    await page.getByRole("button", { name: "Move", exact: true }).click();
    await Promise.all([hear(sound, spare.name, [-40, 0]), hear(sound, kitchen.name, SILENCE)]);
  } finally {
    await playback.stop();
  }
  await page.getByRole("button", { name: "Keep awake" }).click();
  await page.getByRole("option", { name: "For 15 minutes" }).click();
  await expect.poll(async () => (await app.room("Kitchen"))?.settings.keepAwakeSeconds).toBe(900);
});

test("the pairing token is shown, drawn and copied", async ({ app, page, plugIn }) => {
  await plugIn("Kitchen");
  const token = await app.client.send({ type: "room/token", room: "Kitchen" });
  await chooseOption(page, "Kitchen", "Pairing token");
  await expect(page.getByRole("code")).toHaveText(token);

  const { data } = encode(token, { ecc: "M", border: 4 });
  const drawn = await page.evaluate(`${JSON.stringify(data)}.map((row, y) => row.map((_, x) =>
    document.querySelector(".qr-code path").isPointInFill(Object.assign(
      document.querySelector(".qr-code").createSVGPoint(), { x: x + 0.5, y: y + 0.5 }))))`);
  expect(drawn).toEqual(data);

  await page.getByRole("button", { name: "Copy" }).click();
  await expect
    .poll(() => app.electron.evaluate(({ clipboard }) => clipboard.readText()))
    .toBe(token);
});
