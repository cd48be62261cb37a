import { startBroker } from "../support/broker";
import { inHours } from "../support/clock-time";
import { chooseOption, execute, expect, roomRow, slider, test } from "./fixtures";
import { expectSoundLooks } from "./looks";

test("a room gets an amplifier, quiet hours and a sleep timer", async ({ app, page, plugIn }) => {
  await plugIn("Kitchen");
  const choose = async (select: string, option: string) => {
    await page.getByRole("button", { name: select }).click();
    await page.getByRole("option", { name: option, exact: true }).click();
  };
  await chooseOption(page, "Kitchen", "Settings");
  await page.getByText("Use quiet hours").click();
  await choose("Quiet from", "From 23:00");
  await expect
    .poll(async () => (await app.room("Kitchen"))?.quietHours)
    .toMatchObject({ from: "23:00", maxVolume: 30 });
  await expectSoundLooks(app, "home-quiet-hours");

  await page.getByRole("tab", { name: "Output" }).click();
  await page.getByRole("button", { name: "Add amplifier" }).click();
  await page.getByLabel("Name").fill("Rack");
  await choose("Kind of switch", "A program of yours");
  await page.getByRole("textbox", { name: "Program" }).fill("true | false");
  await page.getByRole("button", { name: "Add", exact: true }).click();
  await expect(page.getByRole("alert")).toContainText("no shell");
  await expectSoundLooks(app, "home-amplifier-sheet");
  await page.getByRole("textbox", { name: "Program" }).fill("true");
  await page.keyboard.press("Enter");
  const rack = page.getByRole("listitem", { name: "Rack" });
  await expect(rack).toContainText("Off, and follows its rooms");
  await choose("Power of Rack", "Off");
  await chooseOption(page, "Rack amplifier", "Change");
  await page.getByLabel("Warm-up").fill("1,5");
  await page.getByRole("button", { name: "Save" }).click();
  await expect(rack).toContainText("Off, by hand");
  expect((await app.status()).amplifiers).toMatchObject([
    { warmUpMs: 1500, switch: "command:true" },
  ]);
  await expectSoundLooks(app, "home-amplifiers");
  await page.getByRole("button", { name: "Done" }).click();

  await execute(page, {
    type: "quiet-hours/set",
    target: "Kitchen",
    hours: { from: inHours(-1), to: inHours(1), maxVolume: 30 },
  });
  await expect(slider(page, "Kitchen")).toHaveValue("30");
  await chooseOption(page, "Kitchen", "Sleep timer");
  await page.getByRole("button", { name: "Start", exact: true }).click();
  await expect(roomRow(page, "Kitchen")).toContainText(
    /Sleeps at.*Quiet until.*Rack is switched off by hand/,
  );
  await expectSoundLooks(app, "home-rooms");
  await chooseOption(page, "Kitchen", "Cancel sleep timer");
  await expect(roomRow(page, "Kitchen")).not.toContainText("Sleeps at");
  await execute(page, { type: "amplifier/remove", amplifier: "Rack" });
});

test("Settings connects to a broker over TLS, and leaves it again", async ({
  app,
  page,
  plugIn,
}) => {
  await plugIn("Kitchen");
  const broker = await startBroker();
  const { url, caFile, username, password } = broker.secure;
  try {
    await page.getByRole("tab", { name: "Settings" }).click();
    await page.getByRole("button", { name: "Home Assistant", exact: true }).click();
    await page.getByLabel("Broker address").fill(url.replace("mqtts://", ""));
    await page.getByText("Encrypt with TLS").click();
    await page.getByLabel("User name").fill(username);
    await page.getByLabel("Password").fill(password);
    await page.keyboard.press("Enter");
    await expect(page.getByText("certificate is not trusted")).toBeVisible();
    await page.getByLabel("Certificate authority").fill(caFile);
    await page.getByRole("button", { name: "Connect", exact: true }).click();
    await expect(page.getByText(`Connected to ${url}`)).toBeVisible();
    await expect(page.getByLabel("Password")).toHaveValue("");
    await expectSoundLooks(app, "home-mqtt");
    await page.getByRole("button", { name: "Remove from Home Assistant" }).click();
    await expect(page.getByLabel("Broker address")).toHaveValue("");
    await page.getByRole("button", { name: "Home Assistant", exact: true }).click();
  } finally {
    await broker.stop();
  }
});
