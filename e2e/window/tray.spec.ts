// One app, started in the tray, goes through these in order.

import { execFile } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { _electron, expect, test, type ElectronApplication, type Page } from "@playwright/test";
import { pathFor } from "../../src/main/sendspin/wire/path";
import { peakDb } from "../support/measure";
import { startRecording, type Recording } from "../support/recording";
import { startReferenceServer, type ReferenceServer } from "../support/reference-server";
import { BIN, cliFor, type Cli } from "../support/roomtone";
import { startSoundServer, type SoundServer } from "../support/sound-server";
import { desktopCommand } from "./desktop";
import { Panel } from "./panel";

const GROUP = "R&B_<i>";
const TEAL = "0e8f83";
const GREY = "68747d";

let sound: SoundServer;
let server: ReferenceServer;
let recording: Recording;
let panel: Panel;
let cli: Cli;
let electron: ElectronApplication;

test.describe.configure({ mode: "serial" });

function trayCommand(tray: boolean) {
  const env = { ...sound.env, DBUS_SYSTEM_BUS_ADDRESS: sound.env.DBUS_SESSION_BUS_ADDRESS };
  // For GNOME, Chromium would pass the icon as a file.
  return desktopCommand({ ...env, XDG_CURRENT_DESKTOP: "XFCE" }, { tray });
}

async function startInTray() {
  const { file, args, env } = await trayCommand(true);
  electron = await _electron.launch({ executablePath: file, args, env, chromiumSandbox: true });
}

async function launchAgain(tray: boolean) {
  const { file, args, env } = await trayCommand(tray);
  await promisify(execFile)(file, args, { env });
}

async function dialRooms(from: ReferenceServer) {
  const { rooms, network } = await cli.status();
  for (const { id } of rooms) {
    await from.command(`dial ws://127.0.0.1:${network.port}${pathFor(id)}`);
  }
}

async function choose(...labels: string[]) {
  await expect.poll(() => panel.labels()).toContain(labels[0]);
  await panel.choose(...labels);
}

async function opened(by: () => unknown): Promise<Page> {
  const [page] = await Promise.all([electron.waitForEvent("window"), by()]);
  await page.getByRole("main").waitFor();
  await expect.poll(async () => (await windows())[0]?.visible).toBe(true);
  return page;
}

const windows = () =>
  electron.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows().map((it) => ({ ...it.getBounds(), visible: it.isVisible() })),
  );
const renderers = () =>
  electron.evaluate(({ app }) => app.getAppMetrics().filter(({ type }) => type === "Tab").length);

async function closeWindow() {
  await electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0]?.close());
  await expect.poll(renderers).toBe(0);
}

/** Waits until the two rooms play the server's sine at these volumes, where 0 is silence. */
const hear = (...volumes: number[]) =>
  recording.until((window) =>
    volumes.every((volume, room) => {
      const peak = 10 ** (peakDb(window[2 * room]!) / 20);
      return Math.abs(peak - 0.5 * (volume / 100) ** 3) < 0.001;
    }),
  );

test.beforeAll(async () => {
  [sound, server] = await Promise.all([startSoundServer("pulseaudio"), startReferenceServer()]);
  await sound.addCard({ name: "card" });
  for (const [name, side] of Object.entries({ Den: "front", Hall: "rear" })) {
    const channels = [`${side}-left`, `${side}-right`];
    const properties = { "device.description": name };
    await sound.addPair({ name, master: "card", channels, properties });
  }
  panel = new Panel(sound.env);
  await panel.start();
  cli = cliFor(sound.env);
  [recording] = await Promise.all([startRecording(sound, "card"), startInTray()]);
});

test.afterAll(async () => {
  await electron?.close();
  panel?.bus.close();
  await recording?.stop();
  await Promise.all([server?.stop(), sound?.stop()]);
});

test("--tray starts with an icon and no window, also when it is given twice", async () => {
  await expect
    .poll(() => panel.labels())
    .toEqual(["Nothing is playing", "Mute all", "Quick control", "Open Roomtone", "Quit"]);
  expect(await panel.iconColour()).toBe(GREY);
  await launchAgain(true);
  expect(await windows()).toEqual([]);
  expect(panel.sleepInhibitors).toBe(0);
});

test("a playing room colours the icon and keeps the computer awake", async () => {
  for (const target of ["Den", "Hall"]) {
    await cli.client.send({ type: "volume/set", target, volume: 40 });
  }
  await cli.client.send({ type: "group/create", name: GROUP, rooms: ["Den", "Hall"] });
  await dialRooms(server);
  await expect.poll(() => server.players().filter(({ ready }) => ready).length).toBe(2);
  await server.command("play sine");
  await hear(40, 40);
  await expect.poll(() => panel.iconColour()).toBe(TEAL);
  await expect.poll(() => panel.sleepInhibitors).toBe(1);
});

test("the menu shows a name as it is, and steps the group's volume", async () => {
  await choose(`${GROUP}: 40%`, "Louder by 15");
  await hear(55, 55);
  await choose(`${GROUP}: 55%`, "Quieter by 5");
  await hear(50, 50);
});

test("a change that the menu does not show leaves it as it is", async () => {
  await expect.poll(() => panel.labels()).toContain(`${GROUP}: 50%`);
  const before = await panel.revision();
  await cli.client.send({ type: "correction/set", changes: { graceMs: 900 } });
  await recording.take(0.5);
  expect(await panel.revision()).toBe(before);
});

test("unmuting all leaves muted the room that was muted before", async () => {
  await cli.client.send({ type: "mute/set", target: "Hall", muted: true });
  await expect.poll(() => panel.labels()).toContain("Playing in 1 room");
  await choose("Mute all");
  await hear(0, 0);
  await expect.poll(() => panel.iconColour()).toBe(GREY);
  await choose("Unmute all");
  await hear(50, 0);
});

test("a click opens the quick control, and Escape or a blur ends its renderer", async () => {
  const page = await opened(() => panel.clickIcon());
  expect(page.url()).toMatch(/#quick$/);
  await expect(page.getByRole("slider", { name: `${GROUP} group volume` })).toBeAttached();
  expect(await windows()).toMatchObject([{ width: 360, height: 480 }]);
  await electron.evaluate(({ webContents }) =>
    webContents.getAllWebContents()[0]?.sendInputEvent({ type: "keyDown", keyCode: "Escape" }),
  );
  await expect.poll(renderers).toBe(0);

  await opened(() => choose("Quick control"));
  // Xvfb has no window manager to move the focus.
  await electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0]?.emit("blur"));
  await expect.poll(renderers).toBe(0);
});

test("the window's switch writes an autostart entry that starts in the tray", async () => {
  const page = await opened(() => choose("Open Roomtone"));
  await page.getByRole("tab", { name: "Settings" }).click();
  await page.getByText("Start at login", { exact: true }).click();
  const entry = join(sound.env.XDG_CONFIG_HOME, "autostart/roomtone.desktop");
  await expect
    .poll(() => readFile(entry, "utf8").catch(() => ""))
    .toContain(`\nExec=${process.execPath} ${BIN} --tray\n`);
});

test("a crashed page comes back", async () => {
  const crashed = await electron.evaluate(({ webContents }) => {
    const pid = webContents.getAllWebContents()[0]!.getOSProcessId();
    process.kill(pid, "SIGKILL");
    return pid;
  });
  // Playwright gives a crashed page up for good.
  const text = () =>
    electron.evaluate(({ webContents }, pid) => {
      const contents = webContents.getAllWebContents()[0]!;
      if ([0, pid].includes(contents.getOSProcessId()) || contents.isLoading()) return "";
      return contents.executeJavaScript("document.body.innerText") as Promise<string>;
    }, crashed);
  await expect.poll(text).toContain("Den");
});

test("closing the window ends its renderer, and the music plays on", async () => {
  await electron.evaluate(({ BrowserWindow }) => {
    const window = BrowserWindow.getAllWindows()[0]!;
    return new Promise<void>((resolve) => window.once("resize", resolve).setSize(620, 440));
  });
  await closeWindow();
  await hear(50, 0);
});

test("a stranger's request is a notification until it is answered, and opens the window", async () => {
  const stranger = await startReferenceServer({ name: "Stranger" });
  try {
    await dialRooms(stranger);
    await expect.poll(() => [...panel.notifications.values()]).toEqual(["Stranger asks to play"]);
    await cli.client.send({ type: "trust/block", server: "Stranger" });
    await expect.poll(() => panel.notifications.size).toBe(0);

    await cli.client.send({ type: "trust/forget", server: "Stranger" });
    await stranger.command("hang_up");
    await dialRooms(stranger);
    await expect.poll(() => panel.notifications.size).toBe(1);
    await opened(() => panel.clickNotification([...panel.notifications.keys()][0]!));
  } finally {
    await stranger.stop();
  }
  await closeWindow();
});

test("the menu pauses and plays, and the computer may sleep in between", async () => {
  const item = async (verb: string) =>
    (await panel.labels()).find((label) => label.startsWith(`${verb} “Song”`));
  await server.command("offer play pause");
  await server.command("title Song");
  await expect.poll(() => item("Pause")).toBeDefined();
  await panel.choose((await item("Pause"))!);
  await expect.poll(() => server.requests).toEqual(["Pause"]);
  await server.command("stop");
  await expect.poll(() => panel.sleepInhibitors).toBe(0);
  await panel.choose((await item("Play"))!);
  await expect.poll(() => server.requests).toEqual(["Pause", "Play"]);
});

test("Quit ends it, and the next run remembers the window's size and what it muted", async () => {
  await choose("Mute all");
  const exit = once(electron.process(), "exit");
  await expect.poll(() => panel.labels()).toContain("Unmute all");
  await choose("Quit");
  expect(await exit).toEqual([0, null]);

  await startInTray();
  await opened(() => launchAgain(false));
  expect(await windows()).toMatchObject([{ width: 620, height: 440 }]);
  await choose("Unmute all");
  await expect.poll(async () => (await cli.room("Den"))?.muted).toBe(false);
  expect((await cli.room("Hall"))?.muted).toBe(true);
});
