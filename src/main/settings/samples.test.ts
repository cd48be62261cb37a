// What release 0.1 wrote once it had speakers, inputs and amplifiers, with throwaway keys. Never change it.

import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { beforeEach, expect, it, onTestFinished, vi } from "vitest";
import { openDesktopStore } from "../desktop/store";
import { readKept } from "../features/pairs/kept-config";
import { listedRooms } from "../features/rooms/retired";
import { noticesOf, openStores } from "./stores";

const PLACES = {
  "settings.json": "roomtone",
  "keys.json": "roomtone",
  "desktop.json": "roomtone",
  "default.pa": "pulse",
  "00-roomtone-pairs.conf": "pipewire/pipewire-pulse.conf.d",
};
const sample = (name: string) =>
  fs.readFileSync(new URL(`samples/format-1-extended/${name}`, import.meta.url), "utf8");

let home: string;
let config: string;

beforeEach(() => {
  home = fs.mkdtempSync(join(tmpdir(), "samples-"));
  config = join(home, ".config");
  onTestFinished(() => fs.rmSync(home, { recursive: true }));
  for (const [name, folder] of Object.entries(PLACES)) {
    const path = join(config, folder, name);
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, sample(name));
  }
});

it("opens its settings and keys whole, with the room of a removed pair out of sight", async () => {
  const stores = await openStores(join(config, "roomtone"), () => {});
  expect(stores.settings.data).toEqual(JSON.parse(sample("settings.json")));
  expect(stores.keys.data).toEqual(JSON.parse(sample("keys.json")));
  expect(noticesOf(stores)).toEqual([]);
  const listed = listedRooms(stores.settings.data);
  const others = stores.settings.data.rooms.filter((room) => !listed.includes(room));
  expect(others.map(({ name }) => name)).toEqual(["Patio"]);
});

it("opens what the window remembered", async () => {
  vi.stubEnv("XDG_CONFIG_HOME", config);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect((await openDesktopStore(false)).data).toMatchObject({ width: 900, maximized: true });
});

it.each(["pulseaudio", "pipewire"] as const)("knows its kept pairs on %s", async (dialect) => {
  const { sinks, problem } = await readKept({ HOME: home, XDG_CONFIG_HOME: config }, dialect);
  expect([Array.from(sinks, (sink) => sink.replace(/_[\da-f]+$/, "")), problem]).toEqual([
    ["roomtone_pair_fl_fr", "roomtone_pair_rl_rr"],
    null,
  ]);
});
