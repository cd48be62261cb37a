// PulseAudio for the tests on a PipeWire desktop: unpacked into the cache, and never installed.

import { mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { cached } from "./cache";
import { outputOf, run, shellQuote } from "./run";

/** The variables under which a program finds this PulseAudio and its stock default.pa. */
export async function unpackedPulseAudio(): Promise<NodeJS.ProcessEnv> {
  // The daemon works only with the libpulse of its own build.
  const versions = await outputOf("dpkg-query", ["-W", "-f=${Version}\n", "libpulse0"]);
  const launcher = await cached(`pulseaudio-${versions.split("\n")[0]}`, "bin/pulseaudio", unpack);
  return {
    PATH: `${dirname(launcher)}:${process.env.PATH}`,
    ROOMTONE_STOCK_DEFAULT_PA: join(launcher, "../../tree/etc/pulse/default.pa"),
  };
}

async function unpack(folder: string): Promise<void> {
  console.error("Unpacking PulseAudio into the cache, so that PipeWire stays the sound server.");
  const simulation = ["install", "--simulate", "--no-install-recommends", "pulseaudio"];
  const plan = await outputOf("apt-get", simulation);
  const packages = plan.match(/(?<=^Inst )(pulseaudio|lib\S+)(?= )/gm) ?? [];
  const archives = join(folder, "archives");
  const tree = join(folder, "tree");
  await mkdir(archives);
  await run("apt-get", ["download", "-qq", ...packages], { cwd: archives });
  for (const name of await readdir(archives)) {
    await outputOf("dpkg-deb", ["--extract", join(archives, name), tree]);
  }
  await rm(archives, { recursive: true });

  const files = (await readdir(tree, { recursive: true })).map((file) => join(tree, file));
  const foldersOf = (pattern: RegExp): string =>
    shellQuote([...new Set(files.filter((file) => pattern.test(file)).map(dirname))].join(":"));
  const script = [
    "#!/bin/sh",
    `export LD_LIBRARY_PATH=${foldersOf(/\/lib[^/]*\.so[.\d]*$/)}`,
    `exec ${shellQuote(join(tree, "usr/bin/pulseaudio"))} \\`,
    `  --dl-search-path=${foldersOf(/\/module-null-sink\.so$/)} "$@"`,
  ];
  await mkdir(join(folder, "bin"));
  await writeFile(join(folder, "bin/pulseaudio"), `${script.join("\n")}\n`, { mode: 0o755 });
}
