import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { noticesOf, openStores } from "../../src/main/settings/stores";
import { startHouse } from "../support/house";
import { cliFor, startRoomtone, type Roomtone } from "../support/roomtone";
import type { SoundServer } from "../support/sound-server";

const FILES = ["keys.json", "keys.json.bak", "settings.json", "settings.json.bak"];

let server: SoundServer;

beforeAll(async () => {
  ({ server } = await startHouse("pulseaudio", "14 AUX"));
});
afterAll(() => server.stop());

function freshConfig() {
  const root = mkdtempSync(join(server.directory, "config-"));
  return { root, folder: join(root, "roomtone"), env: { ...server.env, XDG_CONFIG_HOME: root } };
}

const noticesIn = (app: Roomtone) => async () => (await app.status()).notices;

it("has whole files and no litter after kill -9 in the middle of writing", async () => {
  const { folder } = freshConfig();
  const stores = new URL("../../src/main/settings/stores.ts", import.meta.url).href;
  const writer = `
    const { settings } = await (await import("${stores}")).openStores(process.argv[1], () => {});
    for (let round = 0; ; round++) {
      settings.data.previousDefaultSink = String(round).padEnd(200_000, "x");
      await settings.flush();
      if (round === 0) console.log("writing");
    }`;
  for (const afterMs of [0, 3, 7, 13, 29]) {
    const child = spawn(process.execPath, [
      "--import=tsx",
      "--input-type=module",
      "-e",
      writer,
      folder,
    ]);
    await once(child.stdout, "data");
    await delay(afterMs);
    child.kill("SIGKILL");
    await once(child, "close");

    const found = await openStores(folder, () => {});
    expect(found.settings.data.previousDefaultSink).toHaveLength(200_000);
    expect(noticesOf(found)).toEqual([]);
    await found.settings.flush();
    expect(readdirSync(folder)).toEqual(["settings.json", "settings.json.bak"]);
  }
});

it("starts as the same players from damaged files, which the doctor names and leaves", async () => {
  const { folder, env } = freshConfig();
  const first = await startRoomtone(env);
  await first.client.send({ type: "volume/set", target: "Rear", volume: 61 });
  const { rooms } = await first.status();
  await first.stop();
  writeFileSync(join(folder, "keys.json"), "");
  writeFileSync(join(folder, "settings.json"), '{ "version": 1, "rooms": 5 }');

  const { stdout } = await cliFor(env).attempt("doctor", "--port=0");
  expect(stdout).toContain("settings.json: rooms:");
  expect(readdirSync(folder)).toEqual(FILES);
  expect(readFileSync(join(folder, "keys.json"), "utf8")).toBe("");

  const second = await startRoomtone(env);
  onTestFinished(async () => {
    await second.stop();
  });
  expect(await second.status()).toMatchObject({
    rooms: rooms.map(({ id, clientId, volume }) => ({ id, clientId, volume })),
    notices: [
      expect.stringContaining("set aside as settings.json.damaged-"),
      expect.stringContaining("set aside as keys.json.damaged-"),
    ],
  });
});

it("keeps the last good state on a full and a read-only disk, says so, and catches up", async () => {
  const { root, folder, env } = freshConfig();
  const onSmallDisk = `mount -t tmpfs -o size=128k none "$0" && exec "$@"`;
  const app = await startRoomtone(env, {
    prefix: ["unshare", "--map-root-user", "--mount", "sh", "-c", onSmallDisk, root],
    args: ["--no-mdns", "--port=0"],
  });
  onTestFinished(async () => {
    await app.stop();
  });
  const inside = (...path: string[]) => join(`/proc/${app.pid}/root`, ...path);
  const remount = (mode: string) =>
    promisify(execFile)("nsenter", [
      `--target=${app.pid}`,
      "--user",
      "--mount",
      "--preserve-credentials",
      ..."mount --bind -o".split(" "),
      `remount,${mode}`,
      root,
    ]);
  const stored = () => readFileSync(inside(folder, "settings.json"), "utf8");
  const rename = (room: string, name: string) =>
    app.client.send({ type: "room/rename", room, name });
  await rename("Rear", "Good");
  await expect
    .poll(() => readFileSync(inside(folder, "settings.json.bak"), "utf8"))
    .toContain("Good");
  const good = stored();

  // One page is left, so that a write begins and is cut short.
  mkdirSync(inside(root, "filler"));
  writeFileSync(inside(root, "filler/page"), "x");
  expect(() => writeFileSync(inside(root, "filler/rest"), Buffer.alloc(1 << 20))).toThrow("ENOSPC");
  rmSync(inside(root, "filler/page"));
  for (const name of ["One", "Two", "Three", "Four"]) {
    await app.client.send({
      type: "group/create",
      name,
      rooms: ["Front", "Good", "Centre", "Side"],
    });
  }
  await expect.poll(noticesIn(app)).toEqual([expect.stringContaining("the disk is full")]);
  const last = stored();
  expect(JSON.parse(last)).toMatchObject({ rooms: (JSON.parse(good) as { rooms: [] }).rooms });
  expect(readdirSync(inside(folder)).sort()).toEqual(FILES);

  rmSync(inside(root, "filler"), { recursive: true });
  await remount("ro");
  await rename("Good", "Better");
  await expect.poll(noticesIn(app)).toEqual([expect.stringContaining("the folder is read-only")]);
  expect(stored()).toBe(last);

  await remount("rw");
  await expect.poll(noticesIn(app)).toEqual([]);
  expect(stored()).toContain("Better");
});
