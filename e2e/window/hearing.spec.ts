import { auxMap } from "../support/channel-maps";
import { sine } from "../support/sound-server";
import { execute, expect, groupCard, roomRow, test } from "./fixtures";
import { hear, SILENCE } from "./listening";
import { expectSoundLooks } from "./looks";

test("a group that is not heard says why, and shows the way back", async ({
  app,
  page,
  plugIn,
  sound,
}) => {
  const [kitchen, patio] = [await plugIn("Kitchen"), await plugIn("Patio")];
  await execute(page, { type: "group/create", name: "House", rooms: ["Kitchen", "Patio"] });
  const card = groupCard(page, "House");
  const playbacks = [(await app.group("House"))!.sink, kitchen.name].map((sink) =>
    sound.paplay(sink, sine({ seconds: 60 })),
  );
  try {
    await expect(roomRow(page, "Kitchen")).toContainText("through House, and paplay");
    await playbacks[1]!.stop();

    await execute(page, { type: "all-rooms/mute", muted: true });
    await expect(card).toContainText("Silent: Kitchen and Patio are muted");
    await expect(page.getByRole("main")).not.toContainText("Playing this computer");
    await expect(page.getByRole("listitem", { name: "paplay" })).toContainText("Silent");
    await hear(sound, patio.name, SILENCE);
    await expectSoundLooks(app, "group-muted");
    await card.getByRole("button", { name: "Unmute", exact: true }).click();
    await hear(sound, patio.name, [-40, 0]);
    await expect(card).toContainText("Playing this computer");

    await Promise.all([kitchen.remove(), patio.remove()]);
    await card.getByRole("button", { name: "What can I do?" }).click();
    await expect(page.getByRole("dialog")).toContainText("Kitchen and Patio are unplugged");
    await page.keyboard.press("Escape");
    await expectSoundLooks(app, "group-unplugged");
  } finally {
    await Promise.all(playbacks.map((playback) => playback.stop()));
    await execute(page, { type: "all-rooms/mute", muted: false });
  }
});

test("the channels of an interface are picked in its dialog", async ({
  app,
  page,
  plugIn,
  sound,
}) => {
  const kitchen = await plugIn("Kitchen");
  const input = await sound.addInput({ name: "Interface", channelMap: auxMap(4) });
  const tone = sine({ seconds: 1, frequencyHz: 1000 }).sampleAt;
  try {
    await page.getByRole("tab", { name: "Devices" }).click();
    await page.getByRole("button", { name: "Play or offer Interface" }).click();
    await page.getByRole("button", { name: "Where Interface plays" }).click();
    await page.getByRole("option", { name: "Kitchen" }).click();
    const playback = input.feed([() => 0, () => 0, tone, tone]);
    await page.getByRole("button", { name: "Channels of Interface" }).click();
    await page.getByRole("option", { name: "3 and 4" }).click();
    await hear(sound, kitchen.name, [-40, 0]);
    await playback.stop();
    await expectSoundLooks(app, "line-in-channels");
    await page.getByRole("button", { name: "Done" }).click();
  } finally {
    await execute(page, { type: "line-in/stop", input: "Interface" });
    await input.remove();
  }
});
