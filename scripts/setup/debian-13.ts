// Debian 13's packages, unpacked into a folder. It needs no root, and no source but the mirror that
// apt already uses.

import { existsSync } from "node:fs";
import { mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { messageOf, UserError } from "../../src/main/base/errors";
import { outputOf } from "./run";

const SUITE = "trixie";
const KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg";
const DEBIAN_SUITES = ["bookworm", "trixie", "stable", "oldstable"];

interface Order {
  mirrors: string[];
  packages: string[];
  /** By default this computer's. */
  architecture?: string;
}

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

/** With all that they depend on. No package's scripts are run. */
export async function unpackDebian13(root: string, order: Order): Promise<void> {
  const work = join(root, "apt");
  for (const archive of await download(order, work)) {
    await outputOf("dpkg-deb", ["--extract", archive, root]);
  }
  await rm(work, { recursive: true });
}

/** Fetches the packages and all they depend on, with an apt state that has nothing installed. */
async function download(
  { mirrors, packages, architecture }: Order,
  work: string,
): Promise<string[]> {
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
    ...(architecture ? [`APT::Architecture "${architecture}";`, "#clear APT::Architectures;"] : []),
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
      await apt("install", "--download-only", ...packages);
      const names = await readdir(archives);
      return names.filter((name) => name.endsWith(".deb")).map((name) => join(archives, name));
    } catch (error) {
      failure = error;
    }
  }
  throw new UserError(`Could not download Debian 13's ${packages[0]}. ${messageOf(failure)}`);
}
