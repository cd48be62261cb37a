import { alsaOn } from "../support/alsa";
import { peakDb } from "../support/measure";
import { startRecording } from "../support/recording";
import { startSoundServer } from "../support/sound-server";
import { startDesktop } from "./desktop";
import { execute, expect, roomRow, test } from "./fixtures";
import { expectSoundLooks } from "./looks";

test("through PortAudio, a card is split, and what needs a sound server is absent", async () => {
  const sound = await startSoundServer("pulseaudio");
  await sound.addCard({ name: "card" });
  const { env } = alsaOn(sound, [{ name: "Card", sink: "card", channels: 4 }]);
  const folder = `${sound.directory}/portaudio`;
  const app = await startDesktop(
    { ...env, XDG_CONFIG_HOME: folder, XDG_RUNTIME_DIR: folder },
    { backend: "portaudio" },
  );
  const { page } = app;
  try {
    await expect(roomRow(page, "Card")).toBeVisible();
    await expect(page.getByRole("tab")).toHaveText(["Rooms", "Devices", "Server", "Settings"]);
    await expect(page.getByRole("button", { name: "Play everywhere" })).toHaveCount(0);

    await page.getByRole("tab", { name: "Devices" }).click();
    await page.getByRole("button", { name: "Split…" }).click();
    const dialog = page.getByRole("dialog");

    const next = dialog.getByRole("button", { name: "Next" });
    const make = dialog.getByRole("button", { name: "Make 2 rooms" });
    for (let step = 0; step < 3; step++) await next.click();
    await expect(make).toBeEnabled();
    await expect(page.getByRole("switch")).toHaveCount(0);
    await make.click();
    await expect(dialog).toHaveCount(0);
    const recording = await startRecording(sound, "card");
    const tone = execute(page, { type: "pair/test", card: "Card", channels: ["3"] });
    await recording.until((window) => peakDb(window[2]!) > -40).finally(recording.stop);
    expect(await tone).toMatchObject({ ok: true });

    await execute(page, {
      type: "group/create",
      name: "Both",
      rooms: ["Aux 0 and 1", "Aux 2 and 3"],
    });
    await page.getByRole("tab", { name: "Rooms" }).click();
    await expect(page.getByRole("article", { name: "Both" })).toBeVisible();
    await expect(page.getByRole("switch", { name: "Play this computer here" })).toHaveCount(0);
    await expect(page.getByText("Rooms play through PortAudio, on ALSA")).toBeVisible();
    await expectSoundLooks(app, "portaudio");
  } finally {
    await app.electron.close();
    await sound.stop();
  }
});
