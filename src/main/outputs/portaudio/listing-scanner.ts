// Finds the devices of CoreAudio and WASAPI, of which PortAudio tells no more than a name.

import { scanOutputs, type ListedDevice } from "../../../native/portaudio/devices";
import { loadCopy } from "../../../native/portaudio/files";
import type { PortAudioSetup } from "../../../native/portaudio/hosts";
import type { HostApi } from "../../../native/portaudio/library";
import { plainIdentity } from "../identity";
import { channelNames, type Scan, type Scanner } from "./device";

/** Devices of one name are left out: their order changes, and either could be the wrong room. */
export function scanOf(hostApi: HostApi, listed: ListedDevice[]): Scan {
  const names = listed.map(({ name }) => name);
  const twins = new Set(names.filter((name, index) => names.indexOf(name) !== index));
  return {
    devices: listed
      .filter(({ name }) => !twins.has(name))
      .map(({ name, sampleRate, channelCount }) => ({
        key: name,
        name,
        description: name,
        identity: plainIdentity(hostApi, name),
        sampleRate,
        // Both systems mix in floats.
        encoding: "float32",
        bitDepth: 24,
        channels: channelNames(channelCount),
        isCovered: false,
      })),
    leftOut: [],
    problems: [...twins].map(
      (name) =>
        `Several outputs are named ${name}. Rename them in the system's sound settings, and each becomes a room`,
    ),
  };
}

export function listingScanner({ hostApi, file, copiesFolder }: PortAudioSetup): Scanner {
  const pa = loadCopy(file, copiesFolder, "scanner");
  return { intervalMs: 3000, scan: async () => scanOf(hostApi, await scanOutputs(pa, hostApi)) };
}
