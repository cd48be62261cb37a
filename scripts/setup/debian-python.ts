// Debian 13's Python, unpacked into the cache with its own C library, so that it runs on Debian 12.

import { readdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { cached } from "./cache";
import { unpackDebian13 } from "./debian-13";
import { shellQuote } from "./run";

const PYTHON = "python3.13";
// Wheels expect to find libstdc++ on the system.
const PACKAGES = [PYTHON, "python3-pip-whl", "libstdc++6"];

/** The interpreter, and a pip that runs from its wheel: this Python has no `ensurepip`. */
export async function debianPython(mirrors: string[]): Promise<{ python: string; pip: string }> {
  const python = await cached(`debian-${PYTHON}`, "usr/bin/python3", async (root) => {
    console.error("Unpacking Debian 13's Python into the cache.");
    await unpackDebian13(root, { mirrors, packages: PACKAGES });
    await writeLauncher(root);
  });
  const wheels = join(dirname(python), "../share/python-wheels");
  return { python, pip: join(await entryOf(wheels, /^pip-.*\.whl$/), "pip") };
}

async function writeLauncher(root: string): Promise<void> {
  const libraries = await entryOf(join(root, "usr/lib"), /-linux-gnu/);
  const loader = await entryOf(libraries, /^ld(-linux.*|64)\.so\.\d$/);
  // Python finds its virtual environment by the name it was called with, hence --argv0.
  const command = [
    `exec ${shellQuote(loader)} --library-path ${shellQuote(libraries)} --argv0 "$0"`,
    `${shellQuote(join(root, "usr/bin", PYTHON))} "$@"`,
  ].join(" ");
  await writeFile(join(root, "usr/bin/python3"), `#!/bin/sh\n${command}\n`, { mode: 0o755 });
}

async function entryOf(folder: string, pattern: RegExp): Promise<string> {
  const name = (await readdir(folder)).find((entry) => pattern.test(entry));
  if (!name) throw new Error(`Nothing in ${folder} matches ${pattern}.`);
  return join(folder, name);
}
