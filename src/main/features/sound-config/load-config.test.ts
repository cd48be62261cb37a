import { mkdirSync, symlinkSync } from "node:fs";
import { relative } from "node:path";
import { describe, expect, it } from "vitest";
import { Disk } from "./disk";
import type { Program } from "./drop-in";
import { installedWirePlumber, loadConfig } from "./load-config";
import { section } from "./merge";
import { ruledValue } from "./rules";
import { scratch } from "./scratch.test-support";
import { itemsOf, member, parseSpaJson, textOf } from "./spa-json";

const USER = "home/.config/pipewire/pipewire.conf.d";

function computer(files: Record<string, string>, pipeWireVersion = "1.4.2") {
  const { env, folders, write, path } = scratch();
  for (const [name, text] of Object.entries(files)) write(name, text);
  const withEnv = (more = {}) => ({
    env: { ...env, ...more },
    folders,
    disk: new Disk(),
    pipeWireVersion,
  });
  const load = (program: Program, more = {}) => loadConfig(withEnv(more), program);
  const order = async (program: Program, more = {}) =>
    (await load(program, more)).files.map((file) => relative(path(""), file.path));
  return { load, order, path, withEnv };
}

describe("PipeWire's files", () => {
  const [shared, etc, same, user] = [
    "share/pipewire/pipewire.conf.d/90-a.conf",
    "etc/pipewire/pipewire.conf.d/50-same.conf",
    `${USER}/50-same.conf`,
    `${USER}/60-b.conf`,
  ];
  const main = "etc/pipewire/pipewire.conf";
  const names = [main, "share/pipewire/pipewire.conf", shared, etc, same, user, `${USER}/x.bak`];
  const empty = Object.fromEntries(names.map((name) => [name, ""]));

  it.each([
    ["0.3.65", [main, same, user, shared]],
    ["1.4.2", [main, shared, etc, user]],
    ["1.6.0", [main, shared, etc, same, user]],
  ])("are read in the order of version %s", async (version, expected) => {
    expect(await computer(empty, version).order("pipewire")).toEqual(expected);
  });

  it("follow the environment", async () => {
    const own = ["own/pipewire.conf", "own/pipewire.conf.d/a.conf"];
    const named = "share/pipewire/studio/other.conf";
    const more = Object.fromEntries([...own, named].map((name) => [name, ""]));
    const { order, path } = computer({ ...empty, ...more });
    expect(await order("pipewire", { PIPEWIRE_CONFIG_DIR: path("own") })).toEqual(own);
    expect(await order("pipewire", { PIPEWIRE_CONFIG_PREFIX: path("own") })).toEqual(own);
    expect(
      await order("pipewire", {
        PIPEWIRE_CONFIG_PREFIX: "studio",
        PIPEWIRE_CONFIG_NAME: "other.conf",
      }),
    ).toEqual([named]);
    expect(await order("pipewire", { PIPEWIRE_NO_CONFIG: "true" })).toEqual([names[1], shared]);
    expect(await order("pipewire", { XDG_CONFIG_HOME: path("empty") })).toContain(user);
  });

  it("append sections that are lists, but replace a property that is one", async () => {
    const { load, path } = computer({
      [main]: "p = { kept = 1 rates = [ 1 ] unset = 1 } list = [ a ]",
      [user]: "list = [ lost ]\np = { rates = [ 2 ] unset = null } list = [ b ]",
    });
    const config = await load("pipewire");
    const properties = section(config, "p");
    expect(itemsOf(section(config, "list")).map(textOf)).toEqual(["a", "b"]);
    expect(itemsOf(member(properties, "rates")).map(textOf)).toEqual(["2"]);
    expect(member(properties, "rates")?.origin).toEqual({ file: path(user), line: 2 });
    expect(member(properties, "kept")?.origin).toEqual({ file: path(main), line: 1 });
    expect(member(properties, "unset")).toBeUndefined();
  });

  it("still load when others are broken, unreadable or masked", async () => {
    const { load, path } = computer({
      [main]: "",
      [`${USER}/1.conf`]: "\np = { a = 1",
      [`${USER}/5.conf`]: "\ufeffp = { b = 2 }",
    });
    mkdirSync(path(`${USER}/2.conf`));
    symlinkSync("gone", path(`${USER}/3.conf`));
    symlinkSync("/dev/null", path(`${USER}/4.conf`));
    const config = await load("pipewire");
    expect(config.problems.map(({ message }) => message.replace(`${path(USER)}/`, ""))).toEqual([
      "1.conf, line 2: this { is never closed. PipeWire skips this file",
      "Cannot read 2.conf: it is not a file",
      "3.conf is a link to a file that is not there",
      expect.stringMatching(/^5.conf, line 1: .*byte-order mark.* skips this file$/),
    ]);
    expect(textOf(member(section(config, "p"), "b"))).toBe("2");
  });

  it("are refused for a bare accent only by a version that minds", async () => {
    const files = { [main]: "", [user]: "p = { name = Küche }" };
    expect((await computer(files, "0.3.65").load("pipewire")).problems).toEqual([]);
    expect((await computer(files, "1.2.0").load("pipewire")).problems).toHaveLength(1);
  });
});

describe("WirePlumber's files", () => {
  const main = "share/wireplumber/wireplumber.conf";
  const fragment = (root: string, name: string) => `${root}/wireplumber/wireplumber.conf.d/${name}`;

  it("load from the lowest folder up, and a name hides the same name below", async () => {
    const read = [
      main,
      fragment("data", "z.conf"),
      fragment("etc", "y.conf"),
      fragment("xdg", "x.conf"),
      fragment("home/.config", "same.conf"),
    ];
    const all = [...read, fragment("share", "same.conf"), fragment("etc", ".hidden.conf")];
    const { order, path } = computer(Object.fromEntries(all.map((name) => [name, ""])));
    expect(await order("wireplumber")).toEqual(read);
    const only = `${path("etc/wireplumber")}:${path("data/wireplumber")}`;
    expect(await order("wireplumber", { WIREPLUMBER_CONFIG_DIR: only })).toEqual(read.slice(1, 3));
  });

  it("merge at every depth, unless told to override", async () => {
    const config = await computer({
      [main]: "s = { a = { list = [ 1 ] } b = [ 1 ] } t = [ 1 ]",
      [fragment("etc", "a.conf")]:
        "s = { a = { list = [ 2 ] } override.b = [ 2 ] } override.t = [ 2 ]",
    }).load("wireplumber");
    expect(itemsOf(member(section(config, "s"), "a", "list")).map(textOf)).toEqual(["1", "2"]);
    expect(itemsOf(member(section(config, "s"), "b")).map(textOf)).toEqual(["2"]);
    expect(itemsOf(section(config, "t")).map(textOf)).toEqual(["2"]);
  });

  it("include a user's leftover from 0.4, which is reported", async () => {
    const { load, withEnv } = computer({
      [main]: "",
      "home/.config/wireplumber/wireplumber.conf": "c = [ { type = config/lua } ]",
    });
    expect(await installedWirePlumber(withEnv())).toBe("0.5");
    expect((await load("wireplumber")).problems[0]?.message).toContain("is for WirePlumber 0.4");
  });
});

describe("a rule", () => {
  it.each([
    ["{ a = kitchen }", true],
    ["{ a = kitchen b = x }", false],
    ["{ b = x } { a = kitchen }", true],
    ['{ a = "~^kit" }', true],
    ['{ a = "!~^kit" }', false],
    ['{ a = "~(" }', false],
    ["{ b = null a = !null }", true],
    ['{ b = "null" }', false],
    ["{ }", false],
  ])("with the matches %s holds for a = kitchen: %s", (matches, holds) => {
    const { entries } = parseSpaJson(
      `r = [ { matches = [ ${matches} ] actions = { x = 1 } } ]`,
      "",
    );
    expect(ruledValue(entries[0]?.[1], { a: "kitchen" }, "x") !== undefined).toBe(holds);
  });
});
