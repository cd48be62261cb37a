import { pathFor } from "../../src/main/sendspin/wire/path";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { expect } from "./fixtures";
import { expectSoundLooks } from "./looks";
import { test as base } from "./own-window";

const OTHER = "The <b>neighbour</b> with a very long name for a music server";

const test = base.extend<{ servers: Record<"home" | "other" | "older", ReferenceServer> }>({
  // oxlint-disable-next-line no-empty-pattern -- Playwright reads the dependencies from it.
  async servers({}, provide) {
    const [home, other, older] = await Promise.all([
      startReferenceServer({ name: "Home" }),
      startReferenceServer({ name: OTHER }),
      startReferenceServer({ name: "Old", release: "6.0.5" }),
    ]);
    await provide({ home, other, older });
    await Promise.all([home.stop(), other.stop(), older.stop()]);
  },
});

const isReady = (server: ReferenceServer) => () => server.players().some(({ ready }) => ready);

test("servers are asked about, allowed, blocked, paired by code and forgotten", async ({
  launch,
  servers: { home, other, older },
}) => {
  const { app, sound } = await launch("pulseaudio");
  const { page } = app;
  const properties = { "device.description": "Den" };
  await sound.addCard({ name: "den", channelMap: ["front-left", "front-right"], properties });
  await expect.poll(() => app.room("Den")).toMatchObject({ activity: "waiting" });
  const trust = async () => (await app.status()).trust;
  const url = `ws://127.0.0.1:${(await app.status()).network.port}${pathFor((await app.room("Den"))!.id)}`;
  const prompts = page.getByRole("region", { name: "Requests from servers" });
  const row = (name: string) => page.getByRole("listitem", { name, exact: true });

  await older.command(`dial ${url}`);
  await expect(prompts).toContainText("An older server tried to connect");
  await expectSoundLooks(app, "trust-older");
  await older.stop();
  await prompts.getByRole("button", { name: "Switch on older servers" }).click();
  await expect.poll(trust).toMatchObject({ olderServers: true });
  await page.getByRole("tab", { name: "Server" }).click();
  await page.getByRole("switch", { name: "Older servers", checked: true }).press("Space");
  await expect.poll(trust).toMatchObject({ olderServers: false });

  await home.command(`dial ${url}`);
  await expect.poll(isReady(home)).toBe(true);
  await other.command(`dial ${url} playback`);
  await expect(prompts).toContainText(`${OTHER} asks to play`);
  await expectSoundLooks(app, "trust-asking");
  expect(isReady(other)()).toBe(false);

  await row("Home").getByRole("button", { name: "Block" }).click();
  await expect.poll(isReady(home)).toBe(false);
  await home.stop();
  await prompts.getByRole("button", { name: "Allow" }).click();
  await expect(row(OTHER)).toContainText("Allowed");
  // On a real network, the room's next announcement has it dial again.
  await other.command(`dial ${url}`);
  await expect.poll(isReady(other)).toBe(true);
  await expect(row(OTHER)).toContainText("Connected to 1 room");
  await row(OTHER).scrollIntoViewIfNeeded();
  await expectSoundLooks(app, "trust-servers");

  await other.command("pair_by_code Den");
  const code = prompts.getByRole("status", { name: "Pairing code" });
  await expect(code).toHaveText(/^\d{3}-\d{3}$/);
  await expect(code).toBeInViewport();
  await expectSoundLooks(app, "trust-code");
  await other.command(`code ${await code.textContent()}`);
  await expect(row(OTHER)).toContainText("paired with 1 room");
  await expect(code).toBeHidden();

  await page.getByRole("radio", { name: "Paired servers only" }).press("Space");
  await expect.poll(trust).toMatchObject({ mode: "paired" });
  await expect.poll(() => other.players()).toMatchObject([{ paired: true, ready: true }]);
  await row(OTHER).getByRole("button", { name: "Forget" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Forget" }).click();
  await expect.poll(isReady(other)).toBe(false);
  expect((await trust()).servers.flatMap(({ pairedRooms }) => pairedRooms)).toEqual([]);
});
