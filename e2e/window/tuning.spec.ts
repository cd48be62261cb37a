import type { Page } from "@playwright/test";
import { roomResponse } from "../support/acoustics";
import { startAir } from "../support/air";
import { sine } from "../support/sound-server";
import { chooseOption, execute, expect, roomRow, test } from "./fixtures";
import { expectSoundLooks } from "./looks";

const CHANNELS = ["front-left", "front-right", "rear-left", "rear-right"];
const MEASURING = { timeout: 90_000 };

const button = (page: Page, name: string | RegExp) =>
  page.getByRole("dialog").getByRole("button", { name, exact: true });

async function chooseAir(page: Page) {
  await page.getByRole("button", { name: /Microphone/ }).click();
  await page.getByRole("option", { name: "Monitor of Air" }).click();
}

async function eqOf(page: Page, room: string) {
  const reply = await execute(page, { type: "eq/read", room });
  return reply.ok ? reply.value : null;
}

test("the EQ is drawn, dragged, imported and undone, and says what goes round it", async ({
  app,
  page,
  plugIn,
  sound,
}) => {
  const { name: sink } = await plugIn("Kitchen");
  await chooseOption(page, "Kitchen", "Tone and EQ…");
  await page.getByRole("slider", { name: "Bass" }).press("ArrowRight");
  await button(page, "Add filter").click();
  const handle = button(page, /^Filter 1: /);
  const plot = (await page.locator(".plot-area").boundingBox())!;
  await handle.hover();
  await page.mouse.down();
  await page.mouse.move(plot.x + plot.width / 3, plot.y + 0.7 * plot.height, { steps: 5 });
  await page.mouse.up();
  await expect
    .poll(() => eqOf(page, "Kitchen"))
    .toMatchObject({
      bassDb: 1,
      filters: [{ hz: expect.closeTo(200, -1), gainDb: expect.closeTo(-6, 0) }],
    });
  const width = page.getByRole("textbox", { name: "Width of filter 1" });
  await width.fill("2,5");
  await width.press("Enter");
  await expect(handle).toHaveAccessibleName(/Q 2.5/);

  const choose = (text: string) =>
    page
      .locator("input[type=file]")
      .setInputFiles({ name: "rew.txt", mimeType: "text/plain", buffer: Buffer.from(text) });
  await choose("Filter: ON PK Fc 90 Hz Gain 3 dB Q 0");
  await expect(page.getByRole("alert")).toContainText("unstable");
  await choose(
    "Filter: ON PK Fc 62 Hz Gain -9 dB Q 5\nFilter: ON PK Fc 2400 Hz Gain 3 dB Q 1\nFilter: OFF HP Fc 30 Hz\nDelay: 2 ms",
  );
  await expect(page.getByText("Line 4 is skipped")).toBeVisible();
  const music = sound.paplay(sink, sine({ seconds: 60 }));
  await expect(page.getByText("goes round the EQ")).toBeVisible();
  await expectSoundLooks(app, "eq");
  await music.stop();
  await button(page, "Export").click();
  await expect(page.getByText("Filter 1: ON PK Fc 62 Hz")).toBeVisible();
  await button(page, "Undo").click();
  await expect(handle).toHaveAccessibleName(/Q 2.5/);
  await button(page, "Done").click();
  await expect(roomRow(page, "Kitchen")).toContainText("EQ");
});

test("the wizards tune two rooms, and correct one", async ({
  app,
  page,
  plugIn: _forItsCleaningUp,
  sound,
}) => {
  test.setTimeout(240_000);
  const card = await sound.addCard({ name: "quad", channelMap: CHANNELS });
  const pairs = [];
  for (const [index, name] of ["Kitchen", "Patio"].entries()) {
    const channels = CHANNELS.slice(2 * index, 2 * index + 2);
    pairs.push(
      await sound.addPair({
        name,
        master: "quad",
        channels,
        properties: { "device.description": name },
      }),
    );
    await roomRow(page, name).waitFor();
    await execute(page, { type: "volume/set", target: name, volume: 80 });
  }
  const response = roomResponse({ seed: 1 }).subarray(0, 4096);
  const paths = [0.15, 0.15, 0.3, -0.3].map((gain, channel) => ({
    channel,
    response,
    gain,
    delayMs: channel < 2 ? 4 : 91.25,
  }));
  const air = await startAir(sound, { name: "quad", channelMap: CHANNELS }, paths);
  try {
    await page.getByRole("tab", { name: "Settings" }).click();
    await page.getByRole("button", { name: "Tune with a microphone" }).click();
    for (const name of ["Kitchen", "Patio"]) await page.getByRole("dialog").getByText(name).click();
    await expectSoundLooks(app, "tuning-rooms");
    await button(page, "Next").click();
    await chooseAir(page);
    await expectSoundLooks(app, "tuning-microphone");
    await button(page, "Measure").click();
    await expect(page.getByText("Listening to Patio")).toBeVisible(MEASURING);
    // No resizing here: it runs in the main process, whose analysis makes the collector drop Playwright's promise.
    await expect(page.getByRole("progressbar", { name: "Progress" })).toBeVisible();
    await expect(page.getByText(/up to 87.[23] ms apart/)).toBeVisible(MEASURING);
    await expect(page.getByRole("row", { name: "Patio" })).toContainText("Backwards");
    await page.getByText("Match the levels too").click();
    await expectSoundLooks(app, "tuning-result");
    await button(page, "Apply").click();
    await button(page, "Check it").click();
    await expect(page.getByText("The rooms now arrive together")).toBeVisible(MEASURING);
    await expectSoundLooks(app, "tuning-checked");
    await button(page, "Undo").click();
    await button(page, "Cancel").click();
    await page.getByRole("tab", { name: "Rooms" }).click();
    await expect(roomRow(page, "Patio")).not.toContainText("delay");

    air.paths = [
      {
        channel: 0,
        gain: 0.3,
        delayMs: 4,
        response: roomResponse({
          seed: 1,
          reverb: 0.004,
          modes: [
            [58, 3],
            [141, 2.5],
          ],
        }),
      },
    ];
    await chooseOption(page, "Kitchen", "Tone and EQ…");
    await button(page, "Correct this room…").click();
    await chooseAir(page);
    await page.getByRole("button", { name: /Spots/ }).click();
    await page.getByRole("option", { name: "1 spot" }).click();
    // This microphone hears 141 Hz too loud, so that is not the room's doing.
    const text = "10 0\n110 0\n141 9\n180 0\n20000 0";
    await page
      .locator("input[type=file]")
      .setInputFiles({ name: "mic.txt", mimeType: "text/plain", buffer: Buffer.from(text) });
    await expectSoundLooks(app, "correct-microphone");
    await button(page, "Measure").click();
    await expect(page.getByText("the bass deviates by")).toBeVisible(MEASURING);
    await expectSoundLooks(app, "correct-result");
    await button(page, "Apply").click();
    await expect(page.getByText("The room is corrected")).toBeVisible();
    const { filters } = (await eqOf(page, "Kitchen")) as {
      filters: { hz: number; gainDb: number }[];
    };
    expect(
      filters.filter(({ gainDb }) => gainDb < -7).map(({ hz }) => Math.round(hz / 10)),
    ).toEqual([6]);
    await button(page, "Done").click();
    await expect.poll(() => sound.pactl("list", "source-outputs")).not.toContain("Measurement");
  } finally {
    for (const sink of [air, ...pairs, card]) await sink.remove();
  }
});
