import { expect, roomRow, test } from "./fixtures";
import { expectSoundLooks } from "./looks";

const ROOM = "The <b>long</b> guest bedroom at the top of the northern stairs";

test("the doctor names a muted output, unmutes it only on request, and copies a report", async ({
  app,
  page,
  plugIn,
  sound,
}) => {
  const sink = await plugIn(ROOM);
  // Otherwise the output's mute is the room's own.
  await app.client.send({ type: "room/volume-control", room: ROOM, control: "app" });
  await roomRow(page, ROOM).getByRole("button", { name: "Why is it silent?" }).click();
  const dialog = page.getByRole("dialog", { name: `Why is ${ROOM} silent?` });
  await expect(dialog.getByRole("list", { name: "Findings" })).toBeVisible();

  await sound.pactl("set-sink-mute", sink.name, "1");
  const finding = dialog.getByRole("listitem").filter({ hasText: `output of ${ROOM} is muted` });
  await expect(finding).toBeVisible();
  await expectSoundLooks(app, "doctor");

  await dialog.getByRole("button", { name: "Copy report" }).click();
  await expect(dialog).toContainText("Report copied");
  const report = await app.electron.evaluate(({ clipboard }) => clipboard.readText());
  expect(JSON.parse(report)).toMatchObject({ ok: false, outputs: [{ muted: true }] });
  expect(await sound.pactl("get-sink-mute", sink.name)).toBe("Mute: yes");

  await finding.getByRole("button", { name: "Unmute the output" }).press("Enter");
  await expect(finding).toBeHidden();
  expect(await sound.pactl("get-sink-mute", sink.name)).toBe("Mute: no");
  await page.keyboard.press("Escape");
  await expect(dialog).toBeHidden();
});
