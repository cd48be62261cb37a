// Debian's Snapcast, unpacked into the cache. Installing it would start and enable two services.

import { mkdir, readdir, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { cached } from "../../scripts/setup/cache";
import { outputOf, run } from "../../scripts/setup/run";
import { isInstalled } from "../../src/main/app/demo/daemons";

const PROGRAMS = ["snapclient", "snapserver"];

/** The variables under which both programs are found. */
export async function snapcastEnvironment(): Promise<NodeJS.ProcessEnv> {
  return PROGRAMS.every(isInstalled) ? {} : unpackedSnapcast();
}

async function unpackedSnapcast(): Promise<NodeJS.ProcessEnv> {
  const programs = dirname(await cached("snapcast", "usr/bin/snapserver", unpack));
  const tree = join(programs, "../..");
  const libraries = (await readdir(tree, { recursive: true }))
    .filter((file) => /\/lib[^/]*\.so[.\d]*$/.test(file))
    .map((file) => dirname(join(tree, file)));
  return {
    PATH: `${programs}:${process.env.PATH}`,
    LD_LIBRARY_PATH: [...new Set(libraries)].join(":") || undefined,
  };
}

async function unpack(folder: string): Promise<void> {
  console.error("Unpacking Snapcast into the cache.");
  const simulation = ["install", "--simulate", "--no-install-recommends", ...PROGRAMS];
  const libraries = (await outputOf("apt-get", simulation)).match(/(?<=^Inst )lib\S+/gm) ?? [];
  const archives = join(folder, "archives");
  await mkdir(archives);
  await run("apt-get", ["download", "-qq", ...PROGRAMS, ...libraries], { cwd: archives });
  for (const name of await readdir(archives)) {
    await outputOf("dpkg-deb", ["--extract", join(archives, name), folder]);
  }
  await rm(archives, { recursive: true });
}
