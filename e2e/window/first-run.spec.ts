import { STEREO } from "../support/channel-maps";
import { peakAt, withRecording } from "../support/house";
import { peakDb } from "../support/measure";
import { sine } from "../support/sound-server";
import { chooseOption, expect, roomRow, slider } from "./fixtures";
import { expectSoundLooks } from "./looks";
import { test } from "./own-window";

test("a laptop with an unsplit card goes from a simple mixer to playing everywhere", async ({
  launch,
}) => {
  const { app, sound } = await launch("pulseaudio");
  const { page } = app;
  await sound.addCard({
    name: "laptop",
    channelMap: STEREO,
    properties: { "device.description": "Speakers" },
  });
  await sound.addCard({ name: "card", properties: { "device.description": "USB Sound Device" } });
  await sound.pactl("set-default-sink", "laptop");
  await sound.pactl("set-sink-volume", "laptop", "60%");
  await expect(slider(page, "Speakers")).toHaveValue("60");
  await expect(roomRow(page, "Speakers")).toContainText("Idle");

  sound.paplay(null, sine({ seconds: 120, peakDb: 20 * Math.log10(0.5) }));
  const playing = page.getByRole("region", { name: "Playing" });
  await expect(playing.getByRole("button", { name: "Where paplay plays" })).toHaveText("Speakers");
  await expect(roomRow(page, "Speakers")).toContainText("Playing paplay");
  await expectSoundLooks(app, "first-run");

  await chooseOption(page, "USB Sound Device", "Play this computer here");
  await expect(roomRow(page, "USB Sound Device")).toContainText("Playing paplay");
  await expect(slider(page, "USB Sound Device")).toHaveValue("50");
  await chooseOption(page, "Speakers", "Play this computer here");
  await page.getByRole("button", { name: "Play everywhere" }).click();
  await expect(roomRow(page, "Speakers")).toContainText("through Everywhere");

  await page.getByRole("button", { name: "Split into rooms…" }).click();
  for (let step = 0; step < 3; step++) await page.getByRole("button", { name: "Next" }).click();
  await expect(page.getByRole("button", { name: "Where this computer plays" })).toHaveText(
    "Everywhere",
  );
  await expectSoundLooks(app, "first-run-wizard");
  await page.getByRole("button", { name: "Make 4 rooms" }).click();
  await expect(roomRow(page, "Rear")).toContainText("through Everywhere");
  await withRecording(sound, "card", (card) =>
    card.until((window) => window.every((samples) => Math.abs(peakDb(samples) - peakAt(50)) < 0.1)),
  );
  await expectSoundLooks(app, "first-run-everywhere");

  await sound.pactl("set-sink-volume", "card", "50%");
  await sound.pactl("set-default-sink", "card");
  await expect(page.getByText("This computer plays to all of USB Sound Device")).toBeVisible();
  await expect(roomRow(page, "Rear")).toContainText("paplay goes round this room's volume");
  await expectSoundLooks(app, "split-default");
  await page.getByRole("button", { name: "Where this computer plays" }).click();
  await page.getByRole("option", { name: "Rear" }).click();
  await roomRow(page, "Rear").getByRole("button", { name: "Move that to the sliders" }).click();
  await expect.poll(() => sound.pactl("get-sink-volume", "card")).toContain("100%");
  await expect(slider(page, "Rear")).toHaveValue("25");

  await page.evaluate("location.hash = 'quick'");
  await page.reload();
  const computer = page.getByRole("listitem", { name: "This computer" });
  await expect(computer.getByRole("slider", { name: "Rear volume" })).toHaveValue("25");
  await expect(slider(page, "paplay")).toBeAttached();
  await expect(slider(page, "Everywhere group")).toBeAttached();
  await expectSoundLooks(app, "first-run-quick");
});

test("the wizard takes this computer off the card, and Devices lists who records", async ({
  launch,
}) => {
  const { app, sound } = await launch("pipewire");
  const { page } = app;
  await sound.addCard({ name: "card" });
  await sound.pactl("set-default-sink", "card");
  await page.getByRole("button", { name: "Split into rooms…" }).click();
  for (let step = 0; step < 3; step++) await page.getByRole("button", { name: "Next" }).click();
  await page.getByRole("button", { name: "Where this computer plays" }).click();
  await page.getByRole("option", { name: "Side" }).click();
  await page.getByRole("button", { name: "Make 4 rooms" }).click();
  await expect.poll(async () => (await app.status()).mixer.playsHere?.name).toBe("Side");

  await page.getByRole("tab", { name: "Devices" }).click();
  const recorder = sound.launch("parec", "--client-name=Tape deck", "--device=card.monitor");
  const recording = page.getByRole("region", { name: "Recording" });
  await expect(recording.getByRole("listitem")).toHaveText([/Tape deck/]);
  await expectSoundLooks(app, "recording");
  recorder.stop();
  await expect(recording).toBeHidden();
});
