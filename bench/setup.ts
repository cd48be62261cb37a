import { RELEASES } from "../e2e/support/reference-player";
import { installPackages, readSystem } from "../scripts/setup/apt";
import { pipeWire1 } from "../scripts/setup/debian-13-programs";
import { mustUnpackPulseAudio, packagesToTest, type System } from "../scripts/setup/packages";
import { referencePlayerPython, referencePython } from "../scripts/setup/python";
import { run } from "../scripts/setup/run";
import { unpackedPulseAudio } from "../scripts/setup/unpacked-pulseaudio";
import type { Options } from "./options";
import { pipeWirePlugIn } from "./rig/pipewire-alsa";
import { sendspinProgram } from "./rig/players";
import { snapcastEnvironment } from "./rig/snapcast-programs";

async function install(system: System | null, { scenarios, players }: Options): Promise<void> {
  const peers = scenarios.includes("peers") || scenarios.includes("streams") ? players : [];
  if (system) {
    await installPackages(
      system,
      packagesToTest(system, scenarios.includes("lip-sync") ? ["mpv"] : []),
    );
    if (peers.includes("snapclient")) await snapcastEnvironment();
    if (scenarios.includes("portaudio")) await pipeWirePlugIn();
  }
  await referencePython();
  if (scenarios.includes("players")) await Promise.all(RELEASES.map(referencePlayerPython));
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
  // Most users have PipeWire 1.x.
  if (system && !system.isDebian13OrLater) {
    process.env.PATH = `${(await pipeWire1()).bin}:${process.env.PATH}`;
  }
}
