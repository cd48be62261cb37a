// Debian 13's Python, unpacked into the cache with its own C library, so that it runs on Debian 12.
// It needs no root and no source but the mirror that apt already uses.

import { existsSync } from "node:fs";
import { mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { messageOf, UserError } from "../../src/main/base/errors";
import { cached } from "./cache";
import { outputOf, shellQuote } from "./run";

const SUITE = "trixie";
const PYTHON = "python3.13";
// Wheels expect to find libstdc++ on the system.
const PACKAGES = [PYTHON, "python3-pip-whl", "libstdc++6"];
const KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg";
const DEBIAN_SUITES = ["bookworm", "trixie", "stable", "oldstable"];

/** The archives in apt's sources that may be Debian's own. Its keyring decides which are. */
export async function debianMirrors(): Promise<string[]> {
  if (!existsSync(KEYRING)) return [];
  const format = "$(RELEASE) $(COMPONENT) $(REPO_URI)";
  const query = ["indextargets", "--no-release-info", "--format", format];
  const targets = await outputOf("apt-get", query).catch(() => "");
  const mirrors = targets.split("\n").flatMap((line) => {
    const [suite = "", component, uri] = line.split(" ");
    return DEBIAN_SUITES.includes(suite) && component === "main" && uri ? [uri] : [];
  });
  return [...new Set(mirrors)];
}

/** The interpreter, and a pip that runs from its wheel: this Python has no `ensurepip`. */
export async function debianPython(mirrors: string[]): Promise<{ python: string; pip: string }> {
  const python = await cached(`debian-${PYTHON}`, "usr/bin/python3", async (root) => {
    console.error("Unpacking Debian 13's Python into the cache.");
    const work = join(root, "apt");
    for (const archive of await download(mirrors, work)) {
      await outputOf("dpkg-deb", ["--extract", archive, root]);
    }
    await rm(work, { recursive: true });
    await writeLauncher(root);
  });
  const wheels = join(dirname(python), "../share/python-wheels");
  return { python, pip: join(await entryOf(wheels, /^pip-.*\.whl$/), "pip") };
}

/** Fetches the packages and all they depend on, with an apt state that has nothing installed. */
async function download(mirrors: string[], work: string): Promise<string[]> {
  const archives = join(work, "cache/archives");
  await mkdir(join(archives, "partial"), { recursive: true });
  await mkdir(join(work, "state/lists/partial"), { recursive: true });
  await mkdir(join(work, "empty"));
  await writeFile(join(work, "status"), "");
  const config = [
    `Dir::State "${work}/state";`,
    `Dir::State::status "${work}/status";`,
    `Dir::Cache "${work}/cache";`,
    `Dir::Etc::sourcelist "${work}/sources.list";`,
    `Dir::Etc::sourceparts "${work}/empty";`,
    `Dir::Etc::preferences "${work}/status";`,
    `Dir::Etc::preferencesparts "${work}/empty";`,
    `APT::Default-Release "";`,
    `APT::Install-Recommends "false";`,
    `Acquire::Languages "none";`,
    // These hooks act on the system's own lists and cache.
    "#clear APT::Update::Pre-Invoke;",
    "#clear APT::Update::Post-Invoke;",
    "#clear APT::Update::Post-Invoke-Success;",
  ];
  await writeFile(join(work, "apt.conf"), `${config.join("\n")}\n`);
  const apt = (...args: string[]): Promise<string> =>
    outputOf("apt-get", ["--config-file", join(work, "apt.conf"), "--yes", ...args]);

  let failure: unknown;
  for (const mirror of mirrors) {
    const source = `deb [signed-by=${KEYRING} target=Packages] ${mirror} ${SUITE} main\n`;
    await writeFile(join(work, "sources.list"), source);
    try {
      await apt("update", "--error-on=any");
      await apt("install", "--download-only", ...PACKAGES);
      const names = await readdir(archives);
      return names.filter((name) => name.endsWith(".deb")).map((name) => join(archives, name));
    } catch (error) {
      failure = error;
    }
  }
  throw new UserError(`Could not download Debian 13's Python. ${messageOf(failure)}`);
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
