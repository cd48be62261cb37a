import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Page } from "@playwright/test";
import { peakDb } from "../support/measure";
import { startRecording, type Audio } from "../support/recording";
import { sine, type SoundServer } from "../support/sound-server";
import type { Desktop } from "./desktop";
import { chooseOption, expect } from "./fixtures";
import { expectSoundLooks } from "./looks";
import { test } from "./own-window";

const CARD = "CM106 Like Sound Device Analog Surround 7.1 behind the sofa";
const ROOMS = {
  Front: "Living room",
  Rear: `Zoë's <b>"den"</b> & 書斎`,
  "Centre and sub": "Hall",
  Side: "The long guest bedroom at the very top of the northern staircase",
};

function press(page: Page, name: string | RegExp) {
  return page.getByRole("dialog").getByRole("button", { name, exact: true }).click();
}

function sounding(audio: Audio): number[] {
  return audio.flatMap((samples, channel) => (peakDb(samples) > -120 ? [channel] : []));
}

async function openWizard(page: Page, card: string) {
  await page.getByRole("tab", { name: "Devices" }).click();
  await page.getByRole("article", { name: card }).getByRole("button", { name: "Split…" }).click();
}

/** Hears the rear pair, and names all four. */
async function hearAndName(page: Page, sound: SoundServer) {
  const recording = await startRecording(sound, "card");
  try {
    const heard = recording
      .until((window) => sounding(window).join() === "2")
      .then(() => recording.until((window) => sounding(window).join() === "3"));
    await press(page, "Hear Rear");
    for (const [pair, name] of Object.entries(ROOMS)) {
      await page.getByRole("textbox", { name: pair, exact: true }).fill(name);
    }
    await heard;
    expect(sounding(recording.all())).toEqual([2, 3]);
  } finally {
    await recording.stop();
  }
}

async function expectEachRoomOnItsChannels(app: Desktop, sound: SoundServer) {
  const recording = await startRecording(sound, "card");
  try {
    for (const [index, name] of Object.values(ROOMS).entries()) {
      await expect.poll(() => app.room(name)).toMatchObject({ present: true });
      await recording.until((window) => sounding(window).length === 0);
      const from = recording.frames;
      const playback = sound.paplay((await app.room(name))!.sink, sine({ seconds: 20 }));
      await recording.until((window) => sounding(window).length >= 2);
      await playback.stop();
      expect(sounding(recording.all(from)), name).toEqual([2 * index, 2 * index + 1]);
    }
  } finally {
    await recording.stop();
  }
}

async function pairSinks(sound: SoundServer): Promise<string[]> {
  return (await sound.sinkNames()).filter((name) => name.startsWith("roomtone_"));
}

test("on PulseAudio, a 7.1 card becomes four rooms, which are kept, swapped, removed and unsplit", async ({
  launch,
}) => {
  const { app, sound } = await launch("pulseaudio");
  const { page } = app;
  await sound.addCard({ name: "card", properties: { "device.description": CARD } });
  await openWizard(page, CARD);
  await expect(page.getByRole("radio", { name: CARD })).toBeChecked();
  await expectSoundLooks(app, "wizard-card");
  await press(page, "Next");
  await expect(page.getByRole("listitem", { name: "Centre and sub" })).toContainText("only bass");
  await expectSoundLooks(app, "wizard-pairs");
  await press(page, "Next");

  const front = page.getByRole("textbox", { name: "Front", exact: true });
  await front.fill(CARD);
  await front.press("Enter");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("is already taken");
  await front.fill("rear");
  await expect(front).toHaveAccessibleDescription("Another pair has this name");
  await hearAndName(page, sound);
  await expectSoundLooks(app, "wizard-names");
  await press(page, "Next");
  await expect(page.getByText("No file of the sound server changes")).toBeVisible();
  expect(await pairSinks(sound)).toEqual([]);
  await press(page, "Make 4 rooms");
  // PulseAudio would take a recording of the default output along to the next.
  await expect.poll(async () => (await app.status()).mixer.playsHere?.name).toBe(ROOMS.Front);
  await expectEachRoomOnItsChannels(app, sound);

  const script = join(sound.env.XDG_CONFIG_HOME, "pulse/default.pa");
  const original = "# My own\n.include /etc/pulse/default.pa\n";
  await mkdir(dirname(script), { recursive: true });
  await writeFile(script, original);
  const readScript = () => readFile(script, "utf8");
  const card = page.getByRole("article", { name: CARD }).filter({ hasText: "all in pairs" });
  await card.getByRole("switch", { name: "Keep without Roomtone" }).press("Space");
  await expect(page.getByRole("figure")).toContainText("module-remap-sink");
  const added = (await page.getByRole("insertion").allTextContents()).join("");
  expect(await readScript()).toBe(original);
  await expectSoundLooks(app, "keep");
  await press(page, "Keep");
  await expect(card.getByText("Kept", { exact: true })).toHaveCount(4);
  expect(await readScript()).toContain(added);

  await chooseOption(page, "the pair Hall", "Swap left and right");
  await press(page, "Swap");
  await expect.poll(readScript).toContain("master_channel_map=lfe,front-center");
  await chooseOption(page, "the pair Hall", "Remove");
  await press(page, "Remove");
  await expect.poll(() => pairSinks(sound)).toHaveLength(3);
  await sound.addPair({ name: "handmade", master: "card", channels: ["front-center", "lfe"] });
  await expect(card).toContainText("Made outside Roomtone");
  await card.scrollIntoViewIfNeeded();
  await expectSoundLooks(app, "cards");

  await card.getByRole("button", { name: "Unsplit…" }).click();
  await press(page, "Unsplit");
  await expect.poll(() => pairSinks(sound)).toEqual([]);
  await expect.poll(readScript).toBe(original);
  expect(await sound.sinkNames()).toContain("handmade");
});

test("on PipeWire, a failed split says why and is tried again, and AUX pairs are re-made by keyboard", async ({
  launch,
}) => {
  const { app, sound } = await launch("pipewire");
  const { page } = app;
  await sound.addCard({ name: "card", properties: { "device.description": CARD } });
  await openWizard(page, CARD);
  await press(page, "Next");
  await press(page, "Next");
  await hearAndName(page, sound);
  await press(page, "Next");
  await page.getByRole("dialog").getByRole("switch").press("Space");
  const path = await page.getByRole("figure").getAttribute("aria-label");
  const text = (await page.getByRole("insertion").allTextContents()).join("");
  await expectSoundLooks(app, "wizard-review");

  // A file where the drop-in's folder belongs.
  const folder = dirname(path!);
  await mkdir(dirname(folder), { recursive: true });
  await writeFile(folder, "");
  await press(page, "Make 4 rooms");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText(folder);
  expect(await pairSinks(sound)).toEqual([]);
  await rm(folder);
  await press(page, "Make 4 rooms");
  await expectEachRoomOnItsChannels(app, sound);
  expect(await readFile(path!, "utf8")).toBe(text);

  await sound.addCard({
    name: "studio",
    channelMap: Array.from({ length: 7 }, (_, index) => `aux${index}`),
    properties: { "device.description": "Studio" },
  });
  await openWizard(page, "Studio");
  await press(page, "Next");
  await expect(page.getByRole("heading", { name: "Which channels" })).toBeFocused();
  for (const key of ["Tab", "Enter", "ArrowRight", "ArrowRight", "Enter"]) {
    await page.keyboard.press(key);
  }
  await press(page, "Swap left and right of Aux 0 and 2");
  await press(page, "Make two mono rooms of Aux 4 and 5");
  await press(page, "Leave out Aux 5 (mono)");
  await expectSoundLooks(app, "wizard-jacks");
  await press(page, "Next");
  await press(page, "Next");
  await press(page, "Make 3 rooms");
  await expect
    .poll(async () => (await app.status()).cards.find(({ name }) => name === "Studio")?.pairs)
    .toMatchObject([
      { channels: ["aux2", "aux0"], present: true },
      { channels: ["aux4"], present: true },
      { channels: ["aux6"], present: true },
    ]);
});
