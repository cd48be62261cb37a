import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import {
  chooseOption,
  execute,
  expect,
  groupCard,
  roomRow,
  slider,
  test as base,
} from "./fixtures";
import { expectSoundLooks } from "./looks";

const MARKUP = "<img src=x onerror=alert(1)><b>Song</b>";

const test = base.extend<{ server: ReferenceServer }>({
  /** Plays to Kitchen and Study together. Patio is connected too. */
  async server({ page, plugIn }, provide) {
    const starting = startReferenceServer({ name: "Attic" });
    for (const name of ["Kitchen", "Study", "Patio"]) await plugIn(name);
    const server = await starting;
    try {
      await execute(page, { type: "server/set", address: server.url });
      await expect.poll(() => server.players().filter(({ ready }) => ready).length).toBe(3);
      await server.command("play sine Kitchen Study");
      await server.command(
        `track 'title=${MARKUP}' artist=Band album=Record position=60000 duration=180000`,
      );
      await server.command("artwork red");
      await server.command("offer pause next seek shuffle unshuffle");
      await provide(server);
    } finally {
      await server.stop();
    }
  },
});

test("a server's track is shown as text and steered, in a group and in a lone room", async ({
  page,
  server,
}) => {
  const playing = page.getByRole("group", { name: "Now playing" });
  await expect(page.getByRole("heading", { level: 2 }).first()).toHaveText("Playing");
  await expect(page.getByRole("article")).toContainText("Live");
  await expect(playing).toContainText(`${MARKUP}Band · Record`);
  await expect(playing).toContainText(/1:\d\d.*3:00/);
  await expect(playing.getByRole("img", { name: "Artwork" })).not.toHaveJSProperty(
    "naturalWidth",
    0,
  );
  await expect(page.locator("main b, main img:not([src^='data:'])")).toHaveCount(0);

  await playing.getByRole("button", { name: "Pause" }).click();
  await playing.getByRole("button", { name: "Next" }).click();
  await playing.getByRole("button", { name: "Shuffle" }).click();
  await playing.getByRole("slider").press("Home");
  await expect.poll(() => server.requests).toEqual(["Pause", "Next", "Shuffle True", "Seek 0"]);
  await expect(playing.getByRole("button", { name: "Shuffle", pressed: true })).toBeVisible();
  await expect(playing.getByRole("button", { name: "Previous" })).toBeHidden();

  await execute(page, { type: "group/create", name: "Inside", rooms: ["Kitchen", "Study"] });
  await expect(playing).toContainText(`Inside${MARKUP}`);
  await expect(groupCard(page, "Inside")).toContainText(`Playing ${MARKUP}`);
  await expect(playing).toHaveCount(1);

  await server.command("play sine Patio");
  await server.command("track title=Alone position=0 duration=100000");
  const alone = page.getByRole("group", { name: "Now playing in Patio" });
  await expect(alone).toContainText(/Alone.*1:40/);
  await server.command("track title=Alone position=99800 duration=100000");
  await expect(alone.getByRole("slider")).toHaveCount(0);
});

test("a playing room's details, its other pages and quick control are sound", async ({
  app,
  page,
  server,
}) => {
  await expect(page.getByRole("img", { name: "Artwork" })).toBeVisible();
  await expectSoundLooks(app, "now-playing");

  await chooseOption(page, "Kitchen", "Settings");
  for (const name of ["Volume", "Delay", "Output", "Pairing", "Details"]) {
    await page.getByRole("tab", { name }).click();
    await expectSoundLooks(app, `room-${name}`);
  }
  const details = page.getByRole("dialog");
  await expect(details).toContainText(/Format in(FLAC|PCM) 48 kHz.*ServerAttic.*Encrypted/);
  await expect(details).toContainText(/Clock drift[+−][\d.]+ ppm.*Buffer\d+ ms/);
  await expect(details.locator(".sync-plot path")).toHaveAttribute("d", /^M.*L.*L/);

  await execute(page, { type: "mixer/layout/pin", target: "Patio", pinned: true });
  await page.evaluate("location.hash = 'quick'");
  await page.reload();
  try {
    await expect(page.getByRole("listitem")).toHaveCount(3);
    await expectSoundLooks(app, "quick");
    await slider(page, "Patio").press("End");
    await expect
      .poll(() => server.players().find(({ name }) => name === "Patio")?.volume)
      .toBe(100);
    await page.getByRole("button", { name: "Next" }).click();
    await expect.poll(() => server.requests).toEqual(["Next"]);
  } finally {
    await page.evaluate("location.hash = ''");
  }
});

test("a room on an older server says that it is not encrypted", async ({ page, plugIn }) => {
  const older = await startReferenceServer({ release: "6.0.5" });
  try {
    await plugIn("Kitchen");
    await execute(page, { type: "trust/older-servers", enabled: true });
    await execute(page, { type: "server/set", address: older.url });
    await expect(roomRow(page, "Kitchen")).toContainText("not encrypted");
  } finally {
    await execute(page, { type: "trust/older-servers", enabled: false });
    await older.stop();
  }
});

test("Play is still there after a pause that clears the track", async ({ app, page, plugIn }) => {
  const server = await startReferenceServer({ name: "Attic", musicAssistant: true });
  try {
    await plugIn("Kitchen");
    await execute(page, { type: "server/set", address: server.url });
    await expect.poll(() => server.players()).toMatchObject([{ ready: true }]);
    await server.command("play sine");
    await server.command("track title=Song");
    const playing = page.getByRole("group", { name: "Now playing" });
    await playing.getByRole("button", { name: "Pause" }).click();
    await expect(playing).toContainText("Paused");
    await expectSoundLooks(app, "paused");
    await playing.getByRole("button", { name: "Play" }).click();
    await expect.poll(() => server.players()).toMatchObject([{ playing: true }]);
  } finally {
    await server.stop();
  }
});
