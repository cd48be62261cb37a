// The one table of PortAudio's functions. A result below zero is an error code.

import koffi from "koffi";
import { bind, type Signatures } from "../bind";
import type { Pointer } from "../pulse/structs";

export const SAMPLE_FORMATS = { float32: 1, int32: 2, int16: 8 };
export type Encoding = keyof typeof SAMPLE_FORMATS;
export type Samples = Float32Array | Int32Array | Int16Array;

/** By `PaHostApiTypeId`. */
export const HOST_APIS = { ALSA: 8, CoreAudio: 5, WASAPI: 13 };
export type HostApi = keyof typeof HOST_APIS;

const UNANTICIPATED_HOST_ERROR = -9999;

export interface RawDeviceInfo {
  name: string;
  hostApi: number;
  maxOutputChannels: number;
  defaultSampleRate: number;
}

export const DeviceInfo = koffi.struct({
  structVersion: "int",
  name: "str",
  hostApi: "int",
  maxInputChannels: "int",
  maxOutputChannels: "int",
  defaultLatencies: koffi.array("double", 4),
  defaultSampleRate: "double",
});

export const StreamInfo = koffi.struct({
  structVersion: "int",
  inputLatency: "double",
  outputLatency: "double",
  sampleRate: "double",
});

const HostErrorInfo = koffi.struct({ hostApiType: "int", errorCode: "long", errorText: "str" });

koffi.struct("PaAlsaStreamInfo", {
  size: "ulong",
  hostApiType: "int",
  version: "ulong",
  deviceString: "str",
});

koffi.struct("PaStreamParameters", {
  device: "int",
  channelCount: "int",
  sampleFormat: "ulong",
  suggestedLatency: "double",
  alsa: "PaAlsaStreamInfo *",
});

interface StreamParameters {
  device: number;
  channelCount: number;
  sampleFormat: number;
  suggestedLatency: number;
  alsa: { size: number; hostApiType: number; version: number; deviceString: string } | null;
}

export interface PortAudio {
  Pa_Initialize: () => number;
  Pa_Terminate: () => number;
  Pa_GetErrorText: (code: number) => string;
  Pa_GetLastHostErrorInfo: () => Pointer;
  Pa_HostApiTypeIdToHostApiIndex: (type: number) => number;
  Pa_GetDeviceCount: () => number;
  Pa_GetDeviceInfo: (index: number) => Pointer;
  Pa_OpenStream: (
    stream: [Pointer | null],
    input: null,
    output: StreamParameters,
    sampleRate: number,
    framesPerBuffer: number,
    flags: number,
    callback: null,
    userData: null,
  ) => number;
  Pa_StartStream: (stream: Pointer) => number;
  /** Discards what has not been played. */
  Pa_CloseStream: (stream: Pointer) => number;
  Pa_GetStreamInfo: (stream: Pointer) => Pointer;
  Pa_GetStreamTime: (stream: Pointer) => number;
  Pa_GetStreamWriteAvailable: (stream: Pointer) => number;
  Pa_WriteStream: (stream: Pointer, samples: Samples, frames: number) => number;
}

const SIGNATURES: Signatures<PortAudio> = {
  Pa_Initialize: ["int", ""],
  Pa_Terminate: ["int", ""],
  Pa_GetErrorText: ["str", "int"],
  Pa_GetLastHostErrorInfo: ["void *", ""],
  Pa_HostApiTypeIdToHostApiIndex: ["int", "int"],
  Pa_GetDeviceCount: ["int", ""],
  Pa_GetDeviceInfo: ["void *", "int"],
  Pa_OpenStream: [
    "int",
    "_Out_ void **, void *, PaStreamParameters *, double, ulong, ulong, void *, void *",
  ],
  Pa_StartStream: ["int", "void *"],
  Pa_CloseStream: ["int", "void *"],
  Pa_GetStreamInfo: ["void *", "void *"],
  Pa_GetStreamTime: ["double", "void *"],
  Pa_GetStreamWriteAvailable: ["long", "void *"],
  Pa_WriteStream: ["int", "void *, void *, ulong"],
};

/** Each file has one state in the process, in which only one stream at a time may be opened or closed. */
export function loadPortAudio(file: string): PortAudio {
  // WASAPI needs COM on whichever thread of the pool a call runs on.
  if (process.platform === "win32") {
    koffi.load("ole32.dll").func("long __stdcall CoIncrementMTAUsage(_Out_ void **)")([null]);
  }
  return bind(koffi.load(file), SIGNATURES);
}

export function tuneForAlsa(file: string): void {
  const library = koffi.load(file);
  // Otherwise opening a busy card blocks the thread for a second.
  library.func("int PaAlsa_SetRetriesBusy(int)")(0);
  // With the usual four, a period is too much of the buffer to be missing from it.
  library.func("int PaAlsa_SetNumPeriods(int)")(8);
}

export function checked(pa: PortAudio, result: number): number {
  if (result >= 0) return result;
  const host: { errorText: string | null } | null =
    result === UNANTICIPATED_HOST_ERROR
      ? koffi.decode(pa.Pa_GetLastHostErrorInfo(), HostErrorInfo)
      : null;
  throw new Error(host?.errorText || pa.Pa_GetErrorText(result));
}
