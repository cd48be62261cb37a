// `npm run dist`: builds the packages that this computer can, into release/.

import { existsSync } from "node:fs";
import { stat } from "node:fs/promises";
import { Argument, Command } from "commander";
import { UserError } from "../../src/main/base/errors";
import { installPackages, readSystem } from "../setup/apt";
import { run, runScript } from "../setup/run";
import { buildUnpacked } from "./builder";
import { chooseRuntime } from "./runtime";
import { TARGETS } from "./targets";

const SEVEN_ZIP = "/usr/bin/7za";

const program = new Command("npm run dist --")
  .addArgument(
    new Argument("[targets...]", "only these, each of which must then succeed").choices([
      "dir",
      ...TARGETS.map(({ name }) => name),
    ]),
  )
  .option("--fast", "compress lightly", false)
  .parse();
const named = program.args;
const { fast } = program.opts<{ fast: boolean }>();

/** With the system's 7-Zip, electron-builder downloads none. */
async function provideSevenZip(): Promise<void> {
  const system = existsSync(SEVEN_ZIP) ? null : await readSystem();
  if (system) await installPackages(system, [system.isDebian13OrLater ? "7zip" : "p7zip-full"]);
  if (existsSync(SEVEN_ZIP)) process.env.ELECTRON_BUILDER_7ZIP_PATH ??= SEVEN_ZIP;
  // Its own choice, 9, takes minutes.
  process.env.ELECTRON_BUILDER_COMPRESSION_LEVEL ??= fast ? "1" : "5";
}

await runScript(async () => {
  // Packages are for every user.
  process.umask(0o022);
  const targets = TARGETS.filter(({ name }) => named.length === 0 || named.includes(name));
  for (const target of named.length > 0 ? targets : []) {
    const obstacle = target.obstacle();
    if (obstacle) throw new UserError(`There can be no ${target.name} here: ${obstacle}.`);
  }
  if (targets.some(({ name }) => name === "tar.gz")) await provideSevenZip();
  const runtime = await chooseRuntime();
  await run(process.execPath, ["--import", "tsx", "scripts/build.ts"]);
  const unpacked = await buildUnpacked(runtime);
  console.log(`Built ${unpacked.folder}, and read its fuses back.`);

  for (const target of targets) {
    try {
      const obstacle = target.obstacle();
      if (obstacle) throw new UserError(obstacle);
      const file = await target.build(unpacked, fast);
      console.log(`Built ${file} (${Math.round((await stat(file)).size / 1e6)} MB).`);
    } catch (error) {
      const isOptional =
        named.length === 0 && (target.downloadsTools || target.obstacle() !== null);
      if (!isOptional || !(error instanceof UserError)) throw error;
      console.log(`Left out the ${target.name}: ${error.message}.`);
    }
  }
  if (runtime.warning) console.log(runtime.warning);
  return 0;
});
