import { spawn } from "node:child_process";
import { once } from "node:events";
import { WebSocket } from "ws";
import { sine, startSoundServer } from "../support/sound-server";
import { desktopCommand } from "./desktop";
import { expect, roomRow, test } from "./fixtures";
import { meterLength, meterStreams } from "./listening";

const TONE = sine({ seconds: 60, peakDb: -30 });

test("a meter shows its room's level, and runs only while it is on screen", async ({
  app,
  page,
  plugIn,
  sound,
}) => {
  await plugIn("Kitchen");
  const playback = sound.paplay((await plugIn("Study")).name, TONE);
  try {
    await expect.poll(() => meterLength(roomRow(page, "Study"))).toBeCloseTo(0.5, 1);
    expect(await meterLength(roomRow(page, "Kitchen"))).toBe(0);
    await app.resize(360, 360);
    await expect.poll(() => meterStreams(sound)).toBe(0);
    await roomRow(page, "Study").scrollIntoViewIfNeeded();
    await expect.poll(() => meterStreams(sound)).toBeGreaterThan(0);
  } finally {
    await playback.stop();
    await app.resize(1040, 700);
  }
  await expect.poll(() => meterLength(roomRow(page, "Study"))).toBe(0);
});

// A page under Playwright believes itself visible for good, so this window is started without it.
test("no meter runs while the window is hidden", async () => {
  const sound = await startSoundServer("pulseaudio");
  await sound.addCard({ name: "den", channelMap: ["front-left", "front-right"] });
  sound.paplay("den", TONE);
  const { file, args, env } = await desktopCommand(sound.env);
  const app = spawn(file, ["--inspect=127.0.0.1:0", ...args], { env });
  const exited = once(app, "exit");
  let output = "";
  let inspector: WebSocket | undefined;
  app.stderr.on("data", (text: Buffer) => (output += text.toString()));
  const tellWindow = (method: "hide" | "show") => {
    const expression = `require("electron").BrowserWindow.getAllWindows()[0].${method}()`;
    const params = { expression, includeCommandLineAPI: true };
    inspector?.send(JSON.stringify({ id: 1, method: "Runtime.evaluate", params }));
  };
  try {
    await expect.poll(() => meterStreams(sound)).toBe(1);
    inspector = new WebSocket(/ws:\/\/\S+/.exec(output)?.[0] ?? "");
    await once(inspector, "open");
    tellWindow("hide");
    await expect.poll(() => meterStreams(sound)).toBe(0);
    tellWindow("show");
    await expect.poll(() => meterStreams(sound)).toBe(1);
  } finally {
    inspector?.terminate();
    app.kill();
    await exited;
    await sound.stop();
  }
});
