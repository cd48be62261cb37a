// libpulse's structs. Each declares only the leading members that we read: libpulse owns the
// memory, and only ever appends to them.

import koffi from "koffi";

export type Pointer = bigint;

export const MAX_CHANNELS = 32;
export const INVALID_INDEX = 0xffffffff;

const pointer = "void *";

export interface RawSampleSpec {
  format: number;
  rate: number;
  channels: number;
}
export const SampleSpec = koffi.struct("pa_sample_spec", {
  format: "int",
  rate: "uint32",
  channels: "uint8",
});

export interface RawChannelMap {
  channels: number;
  map: number[];
}
export const ChannelMap = koffi.struct("pa_channel_map", {
  channels: "uint8",
  map: koffi.array("int", MAX_CHANNELS, "Array"),
});

export interface RawVolume {
  channels: number;
  values: number[];
}
export const Volume = koffi.struct("pa_cvolume", {
  channels: "uint8",
  values: koffi.array("uint32", MAX_CHANNELS, "Array"),
});

export interface RawBufferAttr {
  maxlength: number;
  tlength: number;
  prebuf: number;
  minreq: number;
  fragsize: number;
}
koffi.struct("pa_buffer_attr", {
  maxlength: "uint32",
  tlength: "uint32",
  prebuf: "uint32",
  minreq: "uint32",
  fragsize: "uint32",
});

export interface RawServerInfo {
  version: string | null;
  name: string | null;
  defaultSink: string | null;
  defaultSource: string | null;
  cookie: number;
}
export const ServerInfo = koffi.struct({
  user: pointer,
  host: pointer,
  version: "str",
  name: "str",
  sampleSpec: SampleSpec,
  defaultSink: "str",
  defaultSource: "str",
  cookie: "uint32",
});

export interface RawPort {
  name: string;
  description: string | null;
  available: number;
}
export const Port = koffi.struct({
  name: "str",
  description: "str",
  priority: "uint32",
  available: "int",
});

/** A source has the same layout. Its `monitor` is the sink that it is the monitor of. */
export interface RawSinkInfo {
  name: string;
  index: number;
  description: string | null;
  sampleSpec: RawSampleSpec;
  channelMap: RawChannelMap;
  ownerModule: number;
  volume: RawVolume;
  mute: number;
  monitor: number;
  monitorName: string | null;
  driver: string | null;
  flags: number;
  proplist: Pointer | null;
  state: number;
  card: number;
  portCount: number;
  ports: Pointer | null;
  activePort: Pointer | null;
}
export const SinkInfo = koffi.struct({
  name: "str",
  index: "uint32",
  description: "str",
  sampleSpec: SampleSpec,
  channelMap: ChannelMap,
  ownerModule: "uint32",
  volume: Volume,
  mute: "int",
  monitor: "uint32",
  monitorName: "str",
  latencyUs: "uint64",
  driver: "str",
  flags: "int",
  proplist: pointer,
  configuredLatencyUs: "uint64",
  baseVolume: "uint32",
  state: "int",
  volumeSteps: "uint32",
  card: "uint32",
  portCount: "uint32",
  ports: pointer,
  activePort: pointer,
});

export interface RawSinkInputInfo {
  index: number;
  ownerModule: number;
  sink: number;
  channelMap: RawChannelMap;
  volume: RawVolume;
  mute: number;
  proplist: Pointer | null;
  corked: number;
  hasVolume: number;
  volumeWritable: number;
}
export const SinkInputInfo = koffi.struct({
  index: "uint32",
  name: pointer,
  ownerModule: "uint32",
  client: "uint32",
  sink: "uint32",
  sampleSpec: SampleSpec,
  channelMap: ChannelMap,
  volume: Volume,
  bufferUs: "uint64",
  sinkUs: "uint64",
  resampleMethod: pointer,
  driver: pointer,
  mute: "int",
  proplist: pointer,
  corked: "int",
  hasVolume: "int",
  volumeWritable: "int",
});

export interface RawSourceOutputInfo {
  index: number;
  source: number;
  resampleMethod: string | null;
  proplist: Pointer | null;
}
export const SourceOutputInfo = koffi.struct({
  index: "uint32",
  name: pointer,
  ownerModule: "uint32",
  client: "uint32",
  source: "uint32",
  sampleSpec: SampleSpec,
  channelMap: ChannelMap,
  bufferUs: "uint64",
  sourceUs: "uint64",
  resampleMethod: "str",
  driver: pointer,
  proplist: pointer,
});

export interface RawModuleInfo {
  index: number;
  name: string | null;
  argument: string | null;
}
export const ModuleInfo = koffi.struct({ index: "uint32", name: "str", argument: "str" });

export interface RawClientInfo {
  properties: Pointer;
}
export const ClientInfo = koffi.struct({
  index: "uint32",
  name: "void *",
  module: "uint32",
  driver: "void *",
  properties: "void *",
});

export interface RawProfile {
  name: string;
  description: string | null;
  sinkCount: number;
  available: number;
}
export const Profile = koffi.struct({
  name: "str",
  description: "str",
  sinkCount: "uint32",
  sourceCount: "uint32",
  priority: "uint32",
  available: "int",
});

export interface RawCardInfo {
  index: number;
  name: string;
  profileCount: number;
  proplist: Pointer | null;
  profiles: Pointer | null;
  activeProfile: Pointer | null;
}
export const CardInfo = koffi.struct({
  index: "uint32",
  name: "str",
  ownerModule: "uint32",
  driver: pointer,
  profileCount: "uint32",
  oldProfiles: pointer,
  oldActiveProfile: pointer,
  proplist: pointer,
  portCount: "uint32",
  ports: pointer,
  profiles: pointer,
  activeProfile: pointer,
});
