import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { noticesOf, openStores } from "./stores";

/** What release 0.1 wrote, with throwaway keys. Never change it: add a folder for a new format. */
const sample = (name: string) =>
  fs.readFileSync(new URL(`samples/format-1/${name}`, import.meta.url), "utf8");
const SETTINGS = sample("settings.json");
const KEYS = sample("keys.json");
const SECRETS = KEYS.match(/[\w-]{43}/g)!;

let folder: string;
const at = (name: string) => join(folder, name);
const read = (name: string) => fs.readFileSync(at(name), "utf8");
const write = (name: string, data: string | Buffer) => fs.writeFileSync(at(name), data);
const files = () => Object.fromEntries(fs.readdirSync(folder).map((name) => [name, read(name)]));
const open = () => openStores(folder, () => {});

async function launch() {
  const stores = await open();
  await Promise.all([stores.settings.flush(), stores.keys.flush()]);
  return stores;
}

beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), "settings-"));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  write("settings.json", SETTINGS);
  write("keys.json", KEYS);
});

it("reads all that format 1 holds, and does not write it again", async () => {
  const stores = await launch();
  expect(stores.settings.data).toMatchObject(JSON.parse(SETTINGS) as object);
  expect(stores.keys.data).toMatchObject(JSON.parse(KEYS) as object);
  expect(files()).toMatchObject({ "settings.json": SETTINGS, "keys.json": KEYS });
  expect(noticesOf(stores)).toEqual([]);
});

describe("a hand-edited file", () => {
  it.each<[string, (text: string) => string | Buffer]>([
    ["a byte-order mark", (text) => `\ufeff${text}`],
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16 and no mark", (text) => Buffer.from(text, "utf16le").swap16()],
    ["comments", (text) => `// Mine\n${text.replace("{", "{ /* too */")}`],
    ["trailing commas", (text) => text.replace(/([^[{,\s])(\n\s*[\]}])/g, "$1,$2")],
  ])("with %s reads as a clean one", async (_, edit) => {
    const clean = await open();
    write("settings.json", edit(SETTINGS));
    write("keys.json", edit(KEYS));
    const edited = await open();
    expect([edited.settings.data, edited.keys.data]).toEqual([
      clean.settings.data,
      clean.keys.data,
    ]);
  });

  it.each<[RegExp, string | Buffer]>([
    [
      /rooms\.0\.volume: Volume must .* \(line \d+\)/,
      SETTINGS.replace(/"volume": \d+/, '"volume": 150'),
    ],
    [/: server: /, '{ "version": 1, "server": "ftp://no" }'],
    [/: server: It is given twice \(line 2\)/, '{ "version": 1, "server": null,\n"server": "a" }'],
    [/not valid JSON at line 2/, '{ "version": 1\n"server": null }'],
    [/neither UTF-8 nor UTF-16 at line \d+/, Buffer.from(SETTINGS, "latin1")],
    [/nested too deeply/, "[".repeat(100_000)],
  ])("with no good copy is refused as %s, and left", async (message, text) => {
    write("settings.json", text);
    const before = files();
    await expect(open()).rejects.toThrow(message);
    expect(files()).toEqual(before);
  });

  it("is kept if it was edited while the app ran", async () => {
    const { settings } = await launch();
    write("settings.json", `// Mine\n${SETTINGS}`);
    settings.data.server = "elsewhere";
    await settings.flush();
    expect(read("settings.json.edited")).toContain("// Mine");
    expect(settings.notices).toEqual([expect.stringContaining("settings.json.edited")]);
  });
});

describe("a damaged file", () => {
  it.each([
    ["empty", ""],
    ["cut short", KEYS.slice(0, KEYS.length / 2)],
    ["zeroed", "\0".repeat(KEYS.length)],
    ["without a quote", KEYS.replace(`"${SECRETS[0]}"`, SECRETS[0])],
    ["wrong in a key", KEYS.replace(SECRETS[0], `${SECRETS[0]}=`)],
  ])("that is %s is set aside, and no key is lost or shown", async (_, damaged) => {
    await launch();
    write("keys.json", damaged);
    const before = files();
    await open();
    expect(files()).toEqual(before);

    const stores = await launch();
    const [notice = ""] = noticesOf(stores);
    expect(read(/set aside as (\S+)$/.exec(notice)![1]!)).toBe(damaged);
    expect(JSON.parse(read("keys.json"))).toMatchObject(JSON.parse(KEYS) as object);
    for (const secret of SECRETS) expect(notice).not.toContain(secret.slice(0, 8));
    for (const name of Object.keys(files())) expect(fs.statSync(at(name)).mode & 0o777).toBe(0o600);
  });

  it("does not take the place of an earlier one", async () => {
    await launch();
    for (const damaged of ["first", "second"]) {
      write("settings.json", damaged);
      await launch();
    }
    expect(Object.values(files())).toEqual(expect.arrayContaining(["first", "second"]));
  });
});

it("leaves a newer version's file alone, whether it is there at launch or comes later", async () => {
  const { settings } = await launch();
  write("settings.json", '{ "version": 2 }');
  const before = files();
  await expect(open()).rejects.toThrow("settings.json is from a newer Roomtone");
  settings.data.server = "elsewhere";
  await settings.flush();
  expect(settings.problem).toContain("newer Roomtone");
  expect(files()).toEqual(before);
});

it("keeps no deleted key in the copy", async () => {
  const { keys } = await launch();
  keys.data.rooms = {};
  await keys.flush();
  expect(JSON.stringify(files())).not.toContain(SECRETS[0]);
});

it("writes through a link, and removes what a killed write has left", async () => {
  fs.renameSync(at("settings.json"), at("dotfile"));
  fs.symlinkSync("dotfile", at("settings.json"));
  write("keys.json.tmp", KEYS);
  const { settings } = await launch();
  settings.data.server = "elsewhere";
  await settings.flush();
  expect(read("dotfile")).toContain("elsewhere");
  expect(Object.keys(files()).filter((name) => name.endsWith(".tmp"))).toEqual([]);
});
