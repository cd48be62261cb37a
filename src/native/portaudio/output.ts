// A stream of PortAudio's blocking interface, which is never given more than it has room for. So it
// does not block, and no thread of PortAudio's calls into JavaScript.

import koffi from "koffi";
import { offThread } from "../bind";
import type { Pointer } from "../pulse/structs";
import {
  HOST_APIS,
  OUTPUT_UNDERFLOWED,
  SAMPLE_FORMATS,
  StreamInfo,
  type Encoding,
  type PortAudio,
  type Samples,
} from "./library";

const BY_ALSA_NAME = -2;
const DITHER_OFF = 2;

export interface OutputOptions {
  sampleRate: number;
  channelCount: number;
  encoding: Encoding;
  periodFrames: number;
  latencySeconds: number;
}

export interface BlockingOutput {
  /** From a frame that fills the buffer to its being heard. */
  readonly latencyFrames: number;
  /** How much room an empty buffer has. Infinite where that is unknown. */
  readonly emptyFrames: number;
  freeFrames(this: void): number;
  /** False if the device has run dry since the last write. */
  write(this: void, samples: Samples, frames: number): boolean;
  close(this: void): void;
}

export type OpenedOutput = Omit<BlockingOutput, "close"> & { close(this: void): Promise<unknown> };

/**
 * Gives a running output, full of silence. Opening, starting and closing wait for the device, so
 * they happen off this thread, which has other outputs to feed. They must not overlap.
 * `device` is an index, or the name of an ALSA PCM, which PortAudio need not have listed.
 */
export async function openOutput(
  pa: PortAudio,
  device: number | string,
  options: OutputOptions,
): Promise<OpenedOutput> {
  const { sampleRate, channelCount, periodFrames } = options;
  const alsa = { size: koffi.sizeof("PaAlsaStreamInfo"), hostApiType: HOST_APIS.ALSA, version: 1 };
  const parameters = {
    device: typeof device === "number" ? device : BY_ALSA_NAME,
    alsa: typeof device === "number" ? null : { ...alsa, deviceString: device },
    channelCount,
    sampleFormat: SAMPLE_FORMATS[options.encoding],
    suggestedLatency: options.latencySeconds,
  };
  const opened: [Pointer | null] = [null];
  const open = pa.Pa_OpenStream;
  await offThread(open, opened, null, parameters, sampleRate, periodFrames, DITHER_OFF, null, null);
  const stream = opened[0] as Pointer;
  const close = (): Promise<number> => offThread(pa.Pa_CloseStream, stream);
  const freeFrames = (): number => {
    // This makes ALSA ask the device where it is. Without it, some plug-ins never seem to move.
    pa.Pa_GetStreamTime(stream);
    return pa.Pa_GetStreamWriteAvailable(stream);
  };
  try {
    await offThread(pa.Pa_StartStream, stream);
    const info: { outputLatency: number } = koffi.decode(pa.Pa_GetStreamInfo(stream), StreamInfo);
    // ALSA starts empty, and reports a period less than its buffer. CoreAudio starts full.
    const firstFrames = freeFrames();
    const silence = new Int32Array(firstFrames * channelCount);
    if (firstFrames > 0) await offThread(pa.Pa_WriteStream, stream, silence, firstFrames);
    return {
      latencyFrames: Math.max(firstFrames, Math.round(info.outputLatency * sampleRate)),
      emptyFrames: firstFrames > 2 * periodFrames ? firstFrames : Infinity,
      freeFrames,
      write: (samples, frames) => pa.Pa_WriteStream(stream, samples, frames) !== OUTPUT_UNDERFLOWED,
      close,
    };
  } catch (error) {
    // What made it fail says more than a failure to close it then.
    await close().catch(() => {});
    throw error;
  }
}
