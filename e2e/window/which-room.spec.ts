import { peakDb } from "../support/measure";
import { startRecording } from "../support/recording";
import { expect, roomRow } from "./fixtures";
import { expectSoundLooks } from "./looks";
import { test } from "./own-window";

test("one of two identical DACs in a new port is asked about, with a tone", async ({ launch }) => {
  const { app, sound } = await launch("pulseaudio");
  const { page } = app;
  const plug = (name: string, port: number) =>
    sound.addCard({
      name,
      channelMap: ["front-left", "front-right"],
      properties: {
        "device.description": name,
        "device.serial": "DAC",
        "device.bus_path": `usb-${port}`,
      },
    });
  const kitchen = await plug("Kitchen", 1);
  await plug("Study", 2);
  await roomRow(page, "Kitchen").waitFor();
  const { id } = (await app.room("Kitchen"))!;
  await kitchen.remove();
  await plug("USB_DAC", 3);
  await expect(page.getByText("Is this Kitchen?")).toBeVisible();
  await expectSoundLooks(app, "which-room");

  const recording = await startRecording(sound, "USB_DAC");
  await page.getByRole("button", { name: "Play a tone" }).click();
  await recording.until(([, right]) => peakDb(right!) > -70).finally(recording.stop);
  await page.getByRole("button", { name: "It is Kitchen" }).click();
  await expect(page.getByText("Is this Kitchen?")).toBeHidden();
  expect(await app.room("Kitchen")).toMatchObject({ id, sink: "USB_DAC", present: true });
  expect((await app.status()).offRooms).toEqual([]);
});
