import { existsSync } from "node:fs";
import { mkdir, mkdtemp, readdir, readFile, rm, utimes, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeEach, expect, it, vi } from "vitest";
import { cacheFolder } from "../../src/main/desktop/cache-folder";
import { cached } from "./cache";

const writing = (text: string) => (folder: string) => writeFile(join(folder, "file"), text);
const contentsOf = async (build: (folder: string) => Promise<void>) =>
  readFile(await cached("tool", "file", build), "utf8");

beforeEach(async () => {
  const home = await mkdtemp(join(tmpdir(), "roomtone-cache-"));
  vi.stubEnv("XDG_CACHE_HOME", home);
  return async () => {
    vi.unstubAllEnvs();
    await rm(home, { recursive: true });
  };
});

it("builds once, and again only when the result has gone", async () => {
  expect(await contentsOf(writing("first"))).toBe("first");
  expect(await contentsOf(writing("second"))).toBe("first");
  await rm(join(cacheFolder(), "tool/file"));
  expect(await contentsOf(writing("third"))).toBe("third");
});

it("gives two builders at once the same result, and keeps one copy", async () => {
  const slow = async (folder: string) => {
    await writing("slow")(folder);
    expect(await contentsOf(writing("quick"))).toBe("quick");
  };
  expect(await contentsOf(slow)).toBe("quick");
  expect(await readdir(cacheFolder())).toHaveLength(2);
});

it("keeps nothing of a build that failed", async () => {
  const failing = async (folder: string) => {
    await writing("half")(folder);
    throw new Error("no network");
  };
  await expect(contentsOf(failing)).rejects.toThrow("no network");
  expect(await readdir(cacheFolder())).toEqual([]);
});

it("ignores and removes what an interrupted build left long ago", async () => {
  const abandoned = join(cacheFolder(), "tool+old");
  await mkdir(abandoned, { recursive: true });
  await writing("half")(abandoned);
  await utimes(abandoned, 0, 0);
  expect(await contentsOf(writing("whole"))).toBe("whole");
  expect(existsSync(abandoned)).toBe(false);
});
