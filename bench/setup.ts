import { installPackages, readSystem } from "../scripts/setup/apt";
import { mustUnpackPulseAudio, packagesToTest, type System } from "../scripts/setup/packages";
import { referencePython } from "../scripts/setup/python";
import { run } from "../scripts/setup/run";
import { unpackedPulseAudio } from "../scripts/setup/unpacked-pulseaudio";
import type { Options } from "./options";
import { sendspinProgram } from "./rig/players";
import { snapcastEnvironment } from "./rig/snapcast-programs";

/** How the reference player reaches a sound server. */
const SENDSPIN_PACKAGES = ["libportaudio2", "libasound2-plugins"];

async function install(system: System | null, { scenarios, players }: Options): Promise<void> {
  const peers = scenarios.includes("peers") ? players : [];
  if (system) {
    const extras = peers.includes("sendspin") ? SENDSPIN_PACKAGES : [];
    const missing = extras.filter((name) => !system.installed.has(name));
    await installPackages(system, [...packagesToTest(system), ...missing]);
    if (peers.includes("snapclient")) await snapcastEnvironment();
  }
  await referencePython();
  if (peers.includes("sendspin")) await sendspinProgram();
}

/** Installs what the chosen scenarios need, and builds. */
export async function setUp(options: Options): Promise<void> {
  const system = await readSystem();
  if (options.setup) {
    await install(system, options);
    await run("npm", ["run", "--silent", "build"]);
  }
  if (system && mustUnpackPulseAudio(system)) {
    Object.assign(process.env, await unpackedPulseAudio());
  }
}
