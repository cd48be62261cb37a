// `npm run test:packages`: builds each package, installs it, and plays a server's stream through it.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { UserError } from "../src/main/base/errors";
import { installPackages, readSystem } from "./setup/apt";
import { mustUnpackPulseAudio, packagesToTest } from "./setup/packages";
import { referencePython } from "./setup/python";
import { exitCodeOf, run, runScript } from "./setup/run";
import { unpackedPulseAudio } from "./setup/unpacked-pulseaudio";

const TOOLS = ["debootstrap", "desktop-file-utils", "git", "scrot", "x11-utils"];

const program = new Command("npm run test:packages --")
  .argument("[files...]", "only the test files with these words in their names, deb or user")
  .option("--root <folder>", "install the .deb in a copy of this Debian root, not in a new one")
  .option("--no-build", "test what is in release/")
  .parse();
const options = program.opts<{ root?: string; build: boolean }>();

await runScript(async () => {
  const system = await readSystem();
  if (!system || process.getuid?.() !== 0) {
    throw new UserError(
      "These tests install a .deb in a root of its own: run them as root, on Debian.",
    );
  }
  if (options.root !== undefined && !existsSync(join(options.root, "etc/debian_version"))) {
    throw new UserError(`${options.root} is not a Debian root: it has no etc/debian_version.`);
  }
  const tools = TOOLS.filter((name) => !system.installed.has(name));
  await installPackages(system, [...packagesToTest(system), ...tools]);
  await referencePython();
  if (options.build) await run("npm", ["run", "--silent", "dist", "--", "--fast", "deb", "tar.gz"]);
  const env = {
    ...process.env,
    ...(mustUnpackPulseAudio(system) && (await unpackedPulseAudio())),
    ROOMTONE_TEST_ROOT: options.root,
  };
  const args = ["run", "--config=e2e/packages/vitest.config.ts", ...program.args];
  return exitCodeOf("node_modules/.bin/vitest", args, { env });
});
