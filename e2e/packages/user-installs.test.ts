// The installs that need no package manager of the system.

import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, describe, expect, it } from "vitest";
import type { SoundServer } from "../support/sound-server";
import { runMainJob } from "./main-job";
import { released } from "./release";
import { startScreen } from "./screen";
import { scratchFolder, sh, type Shell } from "./shell";

/** npm clones it, so what is not committed is not tested. */
const GIT_URL = `git+${pathToFileURL(process.cwd()).href}`;

/** Without what `npm run` has added, which would lead back into the checkout. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(?!config_(registry|cafile)$)/.test(name),
    ),
  ),
  PATH: process.env.PATH?.replace(/[^:]*node_modules[^:]*:/g, ""),
  NODE_PATH: undefined,
  WAYLAND_DISPLAY: undefined,
};

const scratch = scratchFolder();
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

function folder(name: string): string {
  mkdirSync(join(scratch, name), { recursive: true });
  return join(scratch, name);
}

/** The home stays, for the settings of the user's npm. */
function shellIn(cache: string, display?: string): (server: SoundServer) => Shell {
  return (server) => ({
    cwd: "/",
    env: { ...env, ...server.env, HOME: process.env.HOME, XDG_CACHE_HOME: cache, DISPLAY: display },
  });
}

async function playsHeadless(command: string, installed: string): Promise<void> {
  const cache = folder("headless cache");
  await runMainJob({ command, flags: ["--headless"], shellFor: shellIn(cache) });
  expect(readdirSync(cache)).toEqual([]);
  expect(existsSync(join(installed, "node_modules/electron"))).toBe(false);
  expect(readFileSync(join(installed, "LICENSE"), "utf8")).toContain("The Roomtone authors");
  expect(readFileSync(join(installed, "dist/THIRD-PARTY-NOTICES.txt"), "utf8")).toContain(
    "libopus",
  );
}

describe("npm pack", () => {
  const prefix = join(scratch, "from a tarball");
  const command = join(prefix, "bin/roomtone");

  it("plays headless, with no Electron", async () => {
    const packed = folder("packed");
    await sh({ env }, "npm", "pack", `--pack-destination=${packed}`);
    const tarball = join(packed, readdirSync(packed)[0]!);
    await sh({ env, cwd: packed }, "npm", "install", "--global", `--prefix=${prefix}`, tarball);
    await playsHeadless(command, join(prefix, "lib/node_modules/roomtone"));
  });

  it("fetches an Electron for its first window, and shows that it does", async () => {
    const screen = await startScreen();
    const output = await runMainJob({
      command,
      shellFor: shellIn(folder("window cache"), screen.display),
      meanwhile: () => screen.expectWindow("npm"),
    });
    expect(output).toMatch(/^Downloading Electron [\d.]+…/m);
  });
});

describe("npm install from a git URL", () => {
  it("plays from a project", async () => {
    const project = folder("project");
    await sh({ env, cwd: project }, "npm", "install", "--prefix=.", GIT_URL);
    const modules = join(project, "node_modules");
    await playsHeadless(join(modules, ".bin/roomtone"), join(modules, "roomtone"));
  });

  it("plays from a global install", async () => {
    const prefix = folder("from git");
    await sh({ env, cwd: prefix }, "npm", "install", "--global", `--prefix=${prefix}`, GIT_URL);
    await playsHeadless(join(prefix, "bin/roomtone"), join(prefix, "lib/node_modules/roomtone"));
  });
});

it("plays from the tar.gz with a window, through a link to its command", async () => {
  const unpacked = folder("un packed");
  await sh({ cwd: unpacked }, "tar", "-xzf", released("tar.gz"), "--strip-components=1");
  const command = join(folder("bin"), "roomtone");
  symlinkSync(join(unpacked, "roomtone"), command);
  const screen = await startScreen();
  await runMainJob({
    command,
    shellFor: shellIn(folder("tar cache"), screen.display),
    meanwhile: () => screen.expectWindow("tar.gz"),
  });
});
