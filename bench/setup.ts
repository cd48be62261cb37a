import { installPackages, readSystem } from "../scripts/setup/apt";
import { mustUnpackPulseAudio, packagesToTest } from "../scripts/setup/packages";
import { referencePython } from "../scripts/setup/python";
import { run } from "../scripts/setup/run";
import { unpackedPulseAudio } from "../scripts/setup/unpacked-pulseaudio";
import type { Options } from "./options";

/** Installs what the chosen scenarios need, and builds. */
export async function setUp(options: Options): Promise<void> {
  const system = await readSystem();
  if (options.setup) {
    if (system) await installPackages(system, packagesToTest(system));
    await referencePython();
    await run("npm", ["run", "--silent", "build"]);
  }
  if (system && mustUnpackPulseAudio(system))
    Object.assign(process.env, await unpackedPulseAudio());
}
