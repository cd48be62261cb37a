import { chmodSync, lstatSync, mkdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { dropInPath, planDropIn, type DropIn } from "./drop-in";
import { applyEdits, undoEdits } from "./file-edits";
import { scratch } from "./scratch.test-support";

const ONE: DropIn = { program: "pipewire", name: "60-roomtone-one.conf" };
const TWO: DropIn = { program: "pipewire-pulse", name: "60-roomtone-two.conf" };

describe("applying edits", () => {
  it("writes, changes and removes files, and undoes all three", async () => {
    const { path, write, tree } = scratch();
    const edits = [
      { path: path("home/new/deep/a"), before: null, after: "a" },
      { path: write("b", "old"), before: "old", after: "new" },
      { path: write("c", "gone"), before: "gone", after: null },
    ];
    const start = tree();
    await applyEdits(edits);
    expect(readFileSync(path("home/new/deep/a"), "utf8")).toBe("a");
    expect(readFileSync(path("b"), "utf8")).toBe("new");
    expect(tree()).not.toContain("c");
    await undoEdits(edits);
    expect(tree()).toEqual(start);
    expect(readFileSync(path("b"), "utf8")).toBe("old");
  });

  it("keeps a symlink and the mode of the file behind it", async () => {
    const { path, write } = scratch();
    chmodSync(write("dotfiles/real", "old"), 0o600);
    symlinkSync("../dotfiles/real", path("home/link"));
    await applyEdits([{ path: path("home/link"), before: "old", after: "new" }]);
    expect(lstatSync(path("home/link")).isSymbolicLink()).toBe(true);
    expect(readFileSync(path("dotfiles/real"), "utf8")).toBe("new");
    expect(statSync(path("dotfiles/real")).mode & 0o777).toBe(0o600);
  });

  it("writes through a link that leads nowhere yet", async () => {
    const { path } = scratch();
    symlinkSync("real", path("link"));
    await applyEdits([{ path: path("link"), before: null, after: "new" }]);
    expect(readFileSync(path("real"), "utf8")).toBe("new");
  });

  it("writes nothing when one file has changed or is read-only", async () => {
    const { path, write, tree } = scratch();
    const first = { path: path("first"), before: null, after: "x" };
    chmodSync(write("second", "theirs"), 0o444);
    await expect(
      applyEdits([first, { path: path("second"), before: "old", after: "new" }]),
    ).rejects.toThrow(`${path("second")} has changed`);
    await expect(
      applyEdits([first, { path: path("second"), before: "theirs", after: "new" }]),
    ).rejects.toThrow(`${path("second")} is read-only`);
    expect(tree()).not.toContain("first");
  });

  it("puts everything back when a later write fails", async () => {
    const { path, write, tree } = scratch();
    chmodSync(write("removed", "old"), 0o600);
    write("no-folder", "");
    const start = tree();
    await expect(
      applyEdits([
        { path: path("removed"), before: "old", after: null },
        { path: path("made/file"), before: null, after: "x" },
        { path: path("no-folder/file"), before: null, after: "x" },
      ]),
    ).rejects.toThrow(`Cannot write ${path("no-folder/file")}: not a directory`);
    expect(tree()).toEqual(start);
    expect(statSync(path("removed")).mode & 0o777).toBe(0o600);
  });

  it("lets only one of two plans made from the same text through", async () => {
    const path = scratch().write("file", "old");
    const results = await Promise.allSettled(
      ["a", "b"].map((after) => applyEdits([{ path, before: "old", after }])),
    );
    expect(results.map(({ status }) => status)).toEqual(["fulfilled", "rejected"]);
  });
});

describe("a drop-in", () => {
  it("takes the folders made for it along, but not one that was there", async () => {
    const { env, path, tree } = scratch();
    const cycle = async () => {
      const start = tree();
      for (const sections of [{ a: 1 }, null]) {
        for (const file of [ONE, TWO]) await applyEdits([await planDropIn(env, file, sections)]);
      }
      expect(tree()).toEqual(start);
    };
    await cycle();
    mkdirSync(path("home/.config/pipewire/pipewire.conf.d"), { recursive: true });
    await cycle();
  });

  it("leaves no trace in a folder that the user has come to use", async () => {
    const { env, write, tree } = scratch();
    await applyEdits([await planDropIn(env, ONE, { a: 1 })]);
    write("home/.config/pipewire/pipewire.conf.d/mine.conf", "");
    await applyEdits([await planDropIn(env, ONE, null)]);
    expect(tree().filter((name) => /roomtone|mine/.test(name))).toEqual([
      "home/.config/pipewire/pipewire.conf.d/mine.conf",
    ]);
  });

  it("is emptied, not removed, when the user has made it a link", async () => {
    const { env, write } = scratch();
    write("home/.config/pipewire/pipewire.conf.d/mine.conf", "");
    symlinkSync(write("dotfiles/one", "a = 1"), dropInPath(env, ONE));
    await applyEdits([await planDropIn(env, ONE, null)]);
    expect(lstatSync(dropInPath(env, ONE)).isSymbolicLink()).toBe(true);
    expect(readFileSync(dropInPath(env, ONE), "utf8")).toBe("");
  });

  it("is refused when the environment sends PipeWire elsewhere", async () => {
    const env = { ...scratch().env, PIPEWIRE_CONFIG_DIR: "/opt/audio" };
    await expect(planDropIn(env, ONE, { a: 1 })).rejects.toThrow("PIPEWIRE_CONFIG_DIR is set");
  });
});
