import koffi from "koffi";
import { offThread } from "../bind";
import { DeviceInfo, HOST_APIS, type HostApi, type PortAudio, type RawDeviceInfo } from "./library";

export interface ListedDevice {
  /** Holds only until PortAudio is terminated. */
  index: number;
  name: string;
  channelCount: number;
  sampleRate: number;
}

/** The outputs that there were when PortAudio was initialized. */
export function listOutputs(pa: PortAudio, host: HostApi): ListedDevice[] {
  const hostIndex = pa.Pa_HostApiTypeIdToHostApiIndex(HOST_APIS[host]);
  const indexes = Array.from({ length: pa.Pa_GetDeviceCount() }, (_, index) => index);
  return indexes.flatMap((index) => {
    const info: RawDeviceInfo = koffi.decode(pa.Pa_GetDeviceInfo(index), DeviceInfo);
    const { name, maxOutputChannels: channelCount, defaultSampleRate } = info;
    if (info.hostApi !== hostIndex || channelCount === 0) return [];
    return [{ index, name, channelCount, sampleRate: Math.round(defaultSampleRate) }];
  });
}

/** The outputs that there are now. `pa` must be a copy that plays nothing. */
export async function scanOutputs(pa: PortAudio, host: HostApi): Promise<ListedDevice[]> {
  await offThread(pa.Pa_Initialize);
  try {
    return listOutputs(pa, host);
  } finally {
    await offThread(pa.Pa_Terminate);
  }
}
