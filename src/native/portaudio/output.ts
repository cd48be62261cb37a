// A stream of PortAudio's blocking interface, which is never given more than it has room for. So it
// does not block, and no thread of PortAudio's calls into JavaScript.

import koffi from "koffi";
import type { Pointer } from "../pulse/structs";
import {
  checked,
  HOST_APIS,
  SAMPLE_FORMATS,
  StreamInfo,
  type Encoding,
  type PortAudio,
  type Samples,
} from "./library";

const BY_ALSA_NAME = -2;
const OUTPUT_UNDERFLOWED = -9980;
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
  freeFrames(): number;
  /** False if the device has run dry since the last write. */
  write(samples: Samples, frames: number): boolean;
  close(): void;
}

/** `device` is an index, or the name of an ALSA PCM, which PortAudio need not have listed. */
export function openOutput(
  pa: PortAudio,
  device: number | string,
  options: OutputOptions,
): BlockingOutput {
  const { sampleRate, channelCount, periodFrames } = options;
  const size = koffi.sizeof("PaAlsaStreamInfo");
  const parameters = {
    ...(typeof device === "number"
      ? { device, alsa: null }
      : {
          device: BY_ALSA_NAME,
          alsa: { size, hostApiType: HOST_APIS.ALSA, version: 1, deviceString: device },
        }),
    channelCount,
    sampleFormat: SAMPLE_FORMATS[options.encoding],
    suggestedLatency: options.latencySeconds,
  };
  const opened: [Pointer | null] = [null];
  checked(
    pa,
    pa.Pa_OpenStream(opened, null, parameters, sampleRate, periodFrames, DITHER_OFF, null, null),
  );
  const stream = opened[0] as Pointer;
  const close = (): void => void pa.Pa_CloseStream(stream);
  const freeFrames = (): number => {
    // This makes ALSA ask the device where it is. Without it, some plug-ins never seem to move.
    pa.Pa_GetStreamTime(stream);
    return checked(pa, pa.Pa_GetStreamWriteAvailable(stream));
  };
  try {
    checked(pa, pa.Pa_StartStream(stream));
    const info: { outputLatency: number } = koffi.decode(pa.Pa_GetStreamInfo(stream), StreamInfo);
    const reportedFrames = Math.round(info.outputLatency * sampleRate);
    // ALSA starts empty, and reports a period less than its buffer. CoreAudio starts full.
    const firstFrames = freeFrames();
    return {
      latencyFrames: Math.max(firstFrames, reportedFrames),
      emptyFrames: firstFrames > 2 * periodFrames ? firstFrames : Infinity,
      freeFrames,
      write(samples, frames) {
        const result = pa.Pa_WriteStream(stream, samples, frames);
        return result !== OUTPUT_UNDERFLOWED && checked(pa, result) === 0;
      },
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}
