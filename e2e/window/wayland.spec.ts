// Under a headless weston. The compositor's side of the protocol tells whether a window shows.

import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { cliFor } from "../support/roomtone";
import { startSoundServer, type SoundServer } from "../support/sound-server";
import { desktopCommand } from "./desktop";
import { Panel } from "./panel";

let sound: SoundServer;
let panel: Panel;
let children: ChildProcess[];

test.beforeEach(async () => {
  sound = await startSoundServer("pulseaudio");
  await sound.addCard({ name: "card" });
  panel = new Panel(sound.env);
  const flags = "--backend=headless-backend.so --use-pixman --socket=wl --idle-time=0 --no-config";
  const env = { ...process.env, ...sound.env };
  children = [
    spawn("weston", [...flags.split(" "), "--shell=kiosk-shell.so"], { env, stdio: "ignore" }),
  ];
  await expect.poll(() => existsSync(join(sound.env.XDG_RUNTIME_DIR, "wl"))).toBe(true);
});

test.afterEach(async () => {
  for (const child of children) child.kill("SIGKILL");
  panel.bus.close();
  await sound.stop();
});

async function start(tray: boolean) {
  const wayland = {
    WAYLAND_DISPLAY: "wl",
    WAYLAND_DEBUG: "client",
    XDG_SESSION_TYPE: "wayland",
    XDG_CURRENT_DESKTOP: "XFCE",
    ELECTRON_OZONE_PLATFORM_HINT: "wayland",
  };
  const { file, args, env } = await desktopCommand({ ...sound.env, ...wayland }, { tray });
  const app = spawn(file, args, { env: { ...env, DISPLAY: undefined } });
  children.push(app);
  let protocol = "";
  app.stderr.on("data", (text) => (protocol += text));
  return {
    exited: once(app, "exit"),
    /** How many windows have been given a picture. */
    shown: () =>
      protocol
        .split("get_toplevel")
        .slice(1)
        .filter((since) => /wl_surface[@#]\d+\.attach\(wl_buffer/.test(since)).length,
  };
}

test("on Wayland the window shows, and quitting ends the process", async () => {
  const app = await start(false);
  await expect.poll(app.shown).toBe(1);
  await cliFor(sound.env).client.send({ type: "app/quit" });
  expect(await app.exited).toEqual([0, null]);
});

test("on Wayland the icon reaches a panel that starts late or again, and opens the quick control", async () => {
  const app = await start(true);
  // The window shows only once the icon has been made.
  await expect(() => cliFor(sound.env).client.send({ type: "app/show" })).toPass();
  await expect.poll(app.shown).toBe(1);
  await panel.start();
  await expect.poll(() => panel.labels().catch(() => [])).toContain("Quit");

  panel.bus.close();
  panel = new Panel(sound.env);
  await panel.start();
  await expect(async () => {
    await panel.choose("Quick control");
    await expect.poll(app.shown, { timeout: 3000 }).toBe(2);
  }).toPass();
  await panel.choose("Quit");
  expect(await app.exited).toEqual([0, null]);
});
