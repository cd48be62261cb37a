// `npm run test:pipewire-1`: on Debian 12, runs the system tests of PipeWire against Debian 13's.

import { mkdir, readdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { UserError } from "../src/main/base/errors";
import { readSystem } from "./setup/apt";
import { cached } from "./setup/cache";
import { debianMirrors, unpackDebian13 } from "./setup/debian-13";
import { runScript, shellQuote } from "./setup/run";
import { prepareTests, runVitest } from "./test-runner";

const PACKAGES = ["pipewire", "pipewire-pulse", "wireplumber", "base-files"];
const PROGRAM = /^(pipewire|pw-|spa-|wireplumber$|wpctl$)/;
const TESTS_OF_PIPEWIRE = "pipewire|PipeWire|pw-config|spa-json";

// The programs see the tests' folders, and Roomtone reads the config that those programs read.
const ENTER = `
  root=$1; shift
  for folder in /tmp /dev /proc /sys; do mount --rbind $folder "$root$folder"; done
  for name in pipewire wireplumber; do mount --bind "$root/usr/share/$name" /usr/share/$name; done
  exec "$@"`;

async function unpack(folder: string): Promise<void> {
  console.error("Unpacking Debian 13's PipeWire into the cache.");
  const root = join(folder, "root");
  await unpackDebian13(root, { mirrors: await debianMirrors(), packages: PACKAGES });
  await mkdir(join(folder, "bin"));
  for (const name of await readdir(join(root, "usr/bin"))) {
    if (!PROGRAM.test(name)) continue;
    const script = `#!/bin/sh\nexec unshare --root=${shellQuote(root)} /usr/bin/${name} "$@"\n`;
    await writeFile(join(folder, "bin", name), script, { mode: 0o755 });
  }
}

await runScript(async () => {
  const system = await readSystem();
  if (!system) throw new UserError("This needs Debian's apt.");
  if (system.isDebian13OrLater) {
    console.error("This system has PipeWire 1.x itself, so `npm test` runs these tests.");
    return 0;
  }
  const env = await prepareTests();
  const programs = dirname(await cached("debian-pipewire", "bin/pipewire", unpack));
  const asRoot = process.getuid?.() === 0 ? [] : ["--map-root-user"];
  const root = join(programs, "../root");
  const { code, troubles } = await runVitest(
    ["unshare", ...asRoot, "--mount", "sh", "-ec", ENTER, "enter", root],
    ["--project=system", "--reporter=default", "-t", TESTS_OF_PIPEWIRE, ...process.argv.slice(2)],
    { ...env, PATH: `${programs}:${env.PATH}`, TMPDIR: "/tmp" },
  );
  for (const line of troubles) console.error(line);
  console.error(`The system tests on PipeWire 1.x ${code === 0 ? "passed" : "FAILED"}.`);
  return code;
});
