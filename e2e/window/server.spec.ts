import { peakDb } from "../support/measure";
import { startRecording } from "../support/recording";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { execute, expect, roomRow, slider, test as base } from "./fixtures";
import { expectSoundLooks } from "./looks";

const test = base.extend<{ server: ReferenceServer }>({
  // oxlint-disable-next-line no-empty-pattern -- Playwright reads the dependencies from it.
  async server({}, provide) {
    const server = await startReferenceServer({ name: "Attic <b>server</b>" });
    await provide(server);
    await server.stop();
  },
});

test("an address is refused at the field, then dialled, then given up", async ({
  app,
  page,
  plugIn,
  server,
}) => {
  await plugIn("Kitchen");
  await expect(roomRow(page, "Kitchen")).toContainText(/Idle|Waiting for a server/);
  await page.getByRole("button", { name: "Enter an address" }).click();
  const address = page.getByRole("textbox", { name: "Server address" });

  await address.fill("not an address");
  await address.press("Enter");
  await expect(address).toHaveAccessibleDescription(/is not a server address/);
  expect((await app.status()).network.serverUrl).toBeNull();

  await address.fill(`127.0.0.1:${server.port}`);
  await address.press("Enter");
  await expect(
    page.getByRole("heading", { name: "Connected to Attic <b>server</b>" }),
  ).toBeVisible();
  await expect.poll(() => server.players()).toMatchObject([{ name: "Kitchen", connected: true }]);

  await server.kill();
  await expect(page.getByText("The server cannot be reached")).toBeVisible();

  await page.getByRole("button", { name: "Wait to be found instead" }).click();
  await expect
    .poll(async () => (await app.status()).network)
    .toMatchObject({ serverUrl: null, problem: null });
});

test("a server's music follows the slider, and its live group is saved with a click", async ({
  app,
  page,
  plugIn,
  server,
  sound,
}) => {
  const sink = await plugIn("Kitchen");
  await plugIn("Study");
  await execute(page, { type: "server/set", address: server.url });
  await expect.poll(() => server.players().filter(({ ready }) => ready).length).toBe(2);
  await server.command("play sine");
  await expect(roomRow(page, "Kitchen")).toContainText(/Playing from Attic.*(FLAC|PCM) 48 kHz/);

  const kitchen = await startRecording(sound, sink.name);
  try {
    await slider(page, "Kitchen").press("End");
    await kitchen.until(([left]) => left !== undefined && Math.abs(peakDb(left) + 6) < 0.5);
  } finally {
    await kitchen.stop();
  }
  await expect
    .poll(() => server.players().find(({ name }) => name === "Kitchen")?.volume)
    .toBe(100);

  await expect(page.getByRole("article").getByText("Live", { exact: true })).toBeVisible();
  await page.getByRole("button", { name: "Save group" }).click();
  await expect
    .poll(async () => (await app.status()).groups.filter(({ kind }) => kind === "saved"))
    .toMatchObject([{ members: [{}, {}] }]);
});

test("a server that has only this computer's address is given one for each room", async ({
  app,
  page,
  plugIn,
  server,
}) => {
  for (const name of ["Kitchen", "Study"]) await plugIn(name);
  await server.command(`dial ws://127.0.0.1:${(await app.status()).network.port}/sendspin`);
  await expect(page.getByText("A server cannot tell your rooms apart")).toBeVisible();
  await expectSoundLooks(app, "call-without-room");
  await page.getByRole("button", { name: "Show addresses" }).click();
  const addresses = page.getByRole("region", { name: "Addresses of your rooms" });
  await expect(addresses.locator("code")).toHaveCount(2);
  await expectSoundLooks(app, "room-addresses");
  for (const url of await addresses.locator("code").allTextContents()) {
    await server.command(`dial ${url}`);
  }
  await expect(addresses).toBeHidden();
});
