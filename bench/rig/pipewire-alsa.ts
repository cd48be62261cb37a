// ALSA's plug-in for PipeWire, unpacked into the cache. Installing it would remove PulseAudio.
//
// It reads straight from the buffer that PortAudio fills, once in each cycle, as a card does. The
// pulse plug-in has a second buffer behind that, and so hides where the device is.

import { readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { cached } from "../../scripts/setup/cache";
import { outputOf, run } from "../../scripts/setup/run";
import type { Stage } from "./stage";

const PLUG_IN = "libasound_module_pcm_pipewire.so";

export async function pipeWirePlugIn(): Promise<string> {
  const folder = await cached("pipewire-alsa", "usr/lib", async (into) => {
    await run("apt-get", ["download", "-qq", "pipewire-alsa"], { cwd: into });
    for (const name of await readdir(into)) {
      await outputOf("dpkg-deb", ["--extract", join(into, name), into]);
    }
  });
  const files = await readdir(folder, { recursive: true });
  return join(folder, files.find((file) => file.endsWith(PLUG_IN)) ?? PLUG_IN);
}

/** For a Roomtone that has an ALSA device for each pair, under the pair's name. */
export async function alsaOnPairs(stage: Stage): Promise<NodeJS.ProcessEnv> {
  const lines = [
    `pcm_type.pipewire { lib "${await pipeWirePlugIn()}" }`,
    // PortAudio 19.6 aborts if there is no default.
    "pcm.default { type null }",
    ...stage.pairs.map((pair) => `pcm.${pair} { type pipewire playback_node "${pair}" }`),
  ];
  await writeFile(stage.path("asound.conf"), `${lines.join("\n")}\n`);
  return { ALSA_CONFIG_PATH: stage.path("asound.conf") };
}
