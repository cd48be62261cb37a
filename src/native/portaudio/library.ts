// The one table of PortAudio's functions. One that fails throws.

import koffi from "koffi";
import {
  bind,
  except,
  isNegative,
  isNull,
  NEVER,
  unexplained,
  type FailureConvention,
  type Signatures,
} from "../bind";
import type { Pointer } from "../pulse/structs";

export const SAMPLE_FORMATS = { float32: 1, int32: 2, int16: 8 };
export type Encoding = keyof typeof SAMPLE_FORMATS;
export type Samples = Float32Array | Int32Array | Int16Array;

/** By `PaHostApiTypeId`. */
export const HOST_APIS = { ALSA: 8, CoreAudio: 5, WASAPI: 13 };
export type HostApi = keyof typeof HOST_APIS;

const UNANTICIPATED_HOST_ERROR = -9999;
export const OUTPUT_UNDERFLOWED = -9980;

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
  /** Zero is both a time and a failure. The next call for the stream tells which. */
  Pa_GetStreamTime: (stream: Pointer) => number;
  Pa_GetStreamWriteAvailable: (stream: Pointer) => number;
  /** OUTPUT_UNDERFLOWED: it has written, and the device had run dry before. */
  Pa_WriteStream: (stream: Pointer, samples: Samples, frames: number) => number;
}

/** `code` is for a result below zero, which only the same copy of the library can explain. */
const signaturesWith = (code: FailureConvention): Signatures<PortAudio> => ({
  Pa_Initialize: ["int", "", code],
  Pa_Terminate: ["int", "", code],
  Pa_GetErrorText: ["str", "int", NEVER],
  Pa_GetLastHostErrorInfo: ["void *", "", NEVER],
  Pa_HostApiTypeIdToHostApiIndex: ["int", "int", code],
  Pa_GetDeviceCount: ["int", "", code],
  Pa_GetDeviceInfo: ["void *", "int", unexplained(isNull)],
  Pa_OpenStream: [
    "int",
    "_Out_ void **, void *, PaStreamParameters *, double, ulong, ulong, void *, void *",
    code,
  ],
  Pa_StartStream: ["int", "void *", code],
  Pa_CloseStream: ["int", "void *", code],
  Pa_GetStreamInfo: ["void *", "void *", unexplained(isNull)],
  Pa_GetStreamTime: ["double", "void *", NEVER],
  Pa_GetStreamWriteAvailable: ["long", "void *", code],
  Pa_WriteStream: ["int", "void *, void *, ulong", except(code, OUTPUT_UNDERFLOWED)],
});

/** Each file has one state in the process, in which only one stream at a time may be opened or closed. */
export function loadPortAudio(file: string): PortAudio {
  // WASAPI needs COM on whichever thread of the pool a call runs on.
  if (process.platform === "win32") {
    bind<{ CoIncrementMTAUsage(cookie: [null]): number }>(koffi.load("ole32.dll"), {
      CoIncrementMTAUsage: ["long __stdcall", "_Out_ void **", unexplained(isNegative)],
    }).CoIncrementMTAUsage([null]);
  }
  const pa: PortAudio = bind(
    koffi.load(file),
    signaturesWith({
      hasFailed: isNegative,
      errorOf: ({ result }) => new Error(reasonOf(pa, Number(result))),
    }),
  );
  return pa;
}

export function tuneForAlsa(file: string): void {
  type Setter = (value: number) => number;
  const alsa = bind<Record<`PaAlsa_Set${"RetriesBusy" | "NumPeriods"}`, Setter>>(koffi.load(file), {
    PaAlsa_SetRetriesBusy: ["int", "int", unexplained(isNegative)],
    PaAlsa_SetNumPeriods: ["int", "int", unexplained(isNegative)],
  });
  // Otherwise opening a busy card blocks the thread for a second.
  alsa.PaAlsa_SetRetriesBusy(0);
  // With the usual four, a period is too much of the buffer to be missing from it.
  alsa.PaAlsa_SetNumPeriods(8);
}

function reasonOf(pa: PortAudio, code: number): string {
  const host: { errorText: string | null } | null =
    code === UNANTICIPATED_HOST_ERROR
      ? koffi.decode(pa.Pa_GetLastHostErrorInfo(), HostErrorInfo)
      : null;
  return host?.errorText || pa.Pa_GetErrorText(code);
}
