import { startReferenceServer } from "../support/reference-server";
import { startRoomtone } from "../support/roomtone";
import { sine, startSoundServer } from "../support/sound-server";
import { chooseOption, execute, expect, groupCard, slider, test } from "./fixtures";
import { expectSoundLooks } from "./looks";

test("a speaker is added, grouped, taken from a server and paired", async ({
  app,
  page,
  plugIn,
  sound,
}) => {
  test.slow();
  const elsewhere = await startSoundServer("pulseaudio");
  const reference = await startReferenceServer();
  await elsewhere.addCard({
    name: "patio",
    channelMap: ["front-left", "front-right"],
    properties: { "device.description": "Patio" },
  });
  const there = await startRoomtone(elsewhere.env);
  try {
    await there.run("servers", "mode", "anyone");
    await plugIn("Kitchen");
    await execute(page, { type: "group/create", name: "House", rooms: ["Kitchen"] });
    await expect(page.getByRole("region", { name: "Speakers" })).toBeHidden();
    const address = `127.0.0.1:${(await there.status()).network.port}`;
    await page.getByRole("tab", { name: "Server" }).click();
    await page.getByText("Let them dial this computer").scrollIntoViewIfNeeded();
    await execute(page, { type: "speaker/listen", port: 0 });
    await expect(page.getByRole("switch", { name: "Let them dial this computer" })).toBeChecked();
    await expectSoundLooks(app, "speaker-server");
    await page.getByRole("button", { name: "Add by address" }).click();
    await page.getByRole("textbox", { name: "Address", exact: true }).fill(address);
    await page.keyboard.press("Enter");
    const row = page
      .getByRole("region", { name: "Speakers" })
      .getByRole("listitem", { name: "Patio", exact: true });
    await expect(row).toContainText("Idle");

    await groupCard(page, "House").getByRole("button", { name: "Add room" }).click();
    await page.getByRole("menuitem", { name: "Patio" }).click();
    await execute(page, { type: "volume/set", target: "Patio", volume: 40 });
    await expect(slider(page, "Patio in House")).toHaveValue("40");
    await expect(groupCard(page, "House")).toContainText("1 room, 1 speaker");

    await reference.command(`dial ws://${address}/sendspin playback`);
    await expect.poll(() => reference.players()[0]?.ready).toBe(true);
    await execute(page, { type: "group/play-here", group: "House", enabled: true });
    await expect(page.getByText("Another server holds Patio")).toBeVisible();
    await expectSoundLooks(app, "speaker-held");
    const playback = sound.paplay(null, sine({ seconds: 60 }));
    await page.getByRole("button", { name: "Take it", exact: true }).click();
    await expect(row).toContainText("Playing House", { timeout: 15_000 });
    await expect.poll(async () => (await there.room("Patio"))?.volume).toBe(40);
    await chooseOption(page, "Patio", "Settings");
    await expectSoundLooks(app, "speaker-settings");
    await page.keyboard.press("Escape");

    await chooseOption(page, "Patio", "Pair");
    await page.getByRole("button", { name: "Ask for a code" }).click();
    await page.getByRole("textbox", { name: "Code" }).waitFor();
    await expectSoundLooks(app, "speaker-pairing");
    await page
      .getByRole("textbox", { name: "Code" })
      .fill(String(await there.client.send({ type: "trust/code/read", room: "Patio" })));
    await page.keyboard.press("Enter");
    await expect(page.getByText("Paired with Patio")).toBeVisible();
    await playback.stop();

    await chooseOption(page, "Patio", "Forget");
    await page.getByRole("button", { name: "Forget", exact: true }).click();
    await expect(row).toBeHidden();
    await there.run("server", `127.0.0.1:${(await app.status()).speakerPort.port}`);
    await page.getByRole("button", { name: "Add Patio" }).waitFor();
    await expectSoundLooks(app, "speaker-found");
    await page.getByRole("button", { name: "Add Patio" }).click();
    await expect(row).toContainText("Idle");
  } finally {
    await execute(page, { type: "speaker/forget", speaker: "Patio" });
    await execute(page, { type: "speaker/listen", port: null });
    await Promise.all([there.stop(), reference.stop()]);
    await elsewhere.stop();
  }
});

test("a microphone is asked about before it plays, and sending is shown", async ({
  app,
  page,
  plugIn,
  sound,
}) => {
  await plugIn("Kitchen");
  const module = await sound.pactl(
    "load-module",
    "module-null-source",
    "source_name=mic",
    "description=Microphone",
  );
  const reference = await startReferenceServer();
  try {
    await page.getByRole("tab", { name: "Devices" }).click();
    await page.getByRole("button", { name: "Play or offer Microphone" }).click();
    await page.getByRole("button", { name: "Where Microphone plays" }).click();
    await page.getByRole("option", { name: "Kitchen" }).click();
    await expect(page.getByRole("alert")).toContainText("is a microphone");
    expect((await app.status()).lineIns).toEqual([]);
    await page.getByRole("button", { name: "Use the microphone" }).click();
    await expect(page.getByRole("radio", { name: "When it has a signal" })).toBeChecked();
    await page.getByText("Offer it", { exact: true }).click();
    await expect(page.getByRole("alert")).toContainText("can then listen");
    await expectSoundLooks(app, "line-in");
    await page.getByRole("button", { name: "Use the microphone" }).click();
    await page.getByRole("button", { name: "Done" }).click();

    await execute(page, { type: "server/set", address: reference.url });
    const client = () => reference.players().find(({ name }) => name === "Microphone");
    await expect.poll(client).toBeDefined();
    const token = await execute(page, { type: "room/token", room: "Microphone" });
    await reference.command(`pair ${token.ok && String(token.value)}`);
    await expect.poll(() => client()?.isSource).toBe(true);
    await reference.command("listen Microphone");
    await page.getByRole("button", { name: "Stop offering" }).waitFor();
    await expectSoundLooks(app, "line-in-sending");
    await page.getByRole("button", { name: "Stop offering" }).click();
    await expect.poll(() => client()?.connected).toBeFalsy();
  } finally {
    await execute(page, { type: "line-in/stop", input: "mic" });
    await execute(page, { type: "offer/set", source: "mic", enabled: false });
    await execute(page, { type: "server/set", address: null });
    for (const { id } of (await app.status()).trust.servers)
      await execute(page, { type: "trust/forget", server: id });
    await reference.stop();
    await sound.pactl("unload-module", module);
  }
});
