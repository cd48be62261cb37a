// Opens devices by name, including those that were plugged in while others play.

import { libasound, silenceJack } from "../alsa/library";
import { listOutputs } from "./devices";
import { loadCopy } from "./files";
import { checked, loadPortAudio, tuneForAlsa, type HostApi, type PortAudio } from "./library";
import { openOutput, type BlockingOutput, type OutputOptions } from "./output";

/** Where a thread finds PortAudio. */
export interface PortAudioSetup {
  hostApi: HostApi;
  file: string;
  copiesFolder: string;
}

export interface Host {
  open(name: string, options: OutputOptions): BlockingOutput;
  /** After its outputs have been closed. */
  close(): void;
}

/** ALSA opens any PCM by its name, so PortAudio starts once. */
export function alsaHost({ file }: PortAudioSetup): Host {
  const alsa = libasound();
  const pa = loadPortAudio(file);
  silenceJack();
  tuneForAlsa(file);
  checked(pa, pa.Pa_Initialize());
  return {
    open(name, options) {
      // By itself, ALSA does not read the user's files again.
      alsa.snd_config_update_free_global();
      return openOutput(pa, name, options);
    },
    close: () => void pa.Pa_Terminate(),
  };
}

/**
 * Elsewhere a device must be in PortAudio's list, and an old list may give its number to another.
 * So each output has a copy of the library to itself, which starts when the output is opened.
 */
export function listingHost({ hostApi, file, copiesFolder }: PortAudioSetup): Host {
  const idle: PortAudio[] = [];
  let copies = 0;
  return {
    open(name, options) {
      const pa = idle.pop() ?? loadCopy(file, copiesFolder, `output${++copies}`);
      const release = (): void => {
        pa.Pa_Terminate();
        idle.push(pa);
      };
      try {
        checked(pa, pa.Pa_Initialize());
        const [device, twin] = listOutputs(pa, hostApi).filter((listed) => listed.name === name);
        if (!device || twin) throw new Error(twin ? "Another has the same name" : "It is gone");
        const output = openOutput(pa, device.index, options);
        return { ...output, close: () => (output.close(), release()) };
      } catch (error) {
        release();
        throw error;
      }
    },
    close() {},
  };
}
