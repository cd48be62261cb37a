// Opens devices by name, including those that were plugged in while others play.

import pLimit from "p-limit";
import { libasound, silenceJack } from "../alsa/library";
import { offThread } from "../bind";
import { listOutputs } from "./devices";
import { loadCopy } from "./files";
import { loadPortAudio, tuneForAlsa, type HostApi, type PortAudio } from "./library";
import { openOutput, type BlockingOutput, type OpenedOutput, type OutputOptions } from "./output";

/** Where a thread finds PortAudio. */
export interface PortAudioSetup {
  hostApi: HostApi;
  file: string;
  copiesFolder: string;
}

/** One thread's use of PortAudio. It opens and closes one output at a time. */
export abstract class Host {
  /** The libraries that are initialized. */
  protected readonly started = new Set<PortAudio>();
  private readonly turns = pLimit(1);
  private busy = false;
  private closed = false;

  async open(name: string, options: OutputOptions): Promise<BlockingOutput> {
    const output = await this.inTurn(() => this.openNow(name, options));
    const report = (error: Error): void => {
      // Closing the host has closed its outputs.
      if (!this.closed) console.error(`${name} could not be closed (${error.message})`);
    };
    return { ...output, close: () => void this.inTurn(output.close).catch(report) };
  }

  /** Closes its outputs too: at once, as a dying thread needs, unless one is being opened. */
  close(): void {
    this.closed = true;
    if (this.busy) return;
    for (const pa of this.started) pa.Pa_Terminate();
    this.started.clear();
  }

  protected abstract openNow(name: string, options: OutputOptions): Promise<OpenedOutput>;

  private inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    return this.turns(async () => {
      if (this.closed) throw new Error("PortAudio has been closed");
      this.busy = true;
      try {
        return await task();
      } finally {
        this.busy = false;
        if (this.closed) this.close();
      }
    });
  }
}

/** ALSA opens any PCM by its name, so PortAudio starts once. */
export class AlsaHost extends Host {
  private readonly alsa = libasound();
  private readonly pa: PortAudio;

  constructor({ file }: PortAudioSetup) {
    super();
    this.pa = loadPortAudio(file);
    silenceJack();
    tuneForAlsa(file);
    this.pa.Pa_Initialize();
    this.started.add(this.pa);
  }

  protected openNow(name: string, options: OutputOptions): Promise<OpenedOutput> {
    // By itself, ALSA does not read the user's files again.
    this.alsa.snd_config_update_free_global();
    return openOutput(this.pa, name, options);
  }
}

/**
 * Elsewhere a device must be in PortAudio's list, and an old list may give its number to another.
 * So each output has a copy of the library to itself, which starts when the output is opened.
 */
export class ListingHost extends Host {
  private readonly idle: PortAudio[] = [];
  private copies = 0;

  constructor(private readonly setup: PortAudioSetup) {
    super();
  }

  protected async openNow(name: string, options: OutputOptions): Promise<OpenedOutput> {
    const { hostApi, file, copiesFolder } = this.setup;
    const pa = this.idle.pop() ?? loadCopy(file, copiesFolder, `output${++this.copies}`);
    const release = async (): Promise<void> => {
      if (this.started.delete(pa)) await offThread(pa.Pa_Terminate);
      this.idle.push(pa);
    };
    try {
      await offThread(pa.Pa_Initialize);
      this.started.add(pa);
      const [device, twin] = listOutputs(pa, hostApi).filter((listed) => listed.name === name);
      if (!device || twin) throw new Error(twin ? "Another has the same name" : "It is gone");
      const output = await openOutput(pa, device.index, options);
      return { ...output, close: () => output.close().finally(release) };
    } catch (error) {
      await release();
      throw error;
    }
  }
}
