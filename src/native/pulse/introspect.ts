// What a sound server holds, as plain data.

import koffi, { type TypeObject } from "koffi";
import type { ItemChange, PulseConnection } from "./connection";
import {
  libpulse,
  PulseError,
  readProplist,
  VOLUME_NORM,
  type Libpulse,
  type Properties,
} from "./library";
import * as raw from "./structs";
import type { Pointer } from "./structs";

export interface Port {
  name: string;
  description: string;
  /** False only when the jack is known to be empty. */
  available: boolean;
}

/** What sinks and sources have in common. */
export interface Endpoint {
  index: number;
  name: string;
  description: string;
  /** Such as "s16le" or "float32le". */
  sampleFormat: string;
  /**
   * Before 17, PulseAudio unpacks 24 bits into more than a block, and cuts that in the middle of a
   * frame. libpulse then aborts the process. So a recording must ask for a block at most.
   */
  cutsFrames?: boolean;
  sampleRate: number;
  /** Position names, such as "front-left". */
  channels: string[];
  /** For each channel. 1 is 100%, and the amplitude is the cube. */
  volumes: number[];
  muted: boolean;
  running: boolean;
  module: number | null;
  card: number | null;
  ports: Port[];
  activePort: string | null;
  properties: Properties;
}

export interface Sink extends Endpoint {
  monitor: string;
  /** Its own volume is part of what its streams show as theirs. */
  flatVolume?: boolean;
}

export interface SinkInput {
  index: number;
  sink: number | null;
  module: number | null;
  channels: string[];
  volumes: number[];
  muted: boolean;
  corked: boolean;
  /** Its volume cannot be set, as with digital passthrough. */
  fixedVolume?: boolean;
  properties: Properties;
}

/** A recording. */
export interface SourceOutput {
  index: number;
  source: number | null;
  /** It reads only peaks. */
  isMeter: boolean;
  properties: Properties;
}

export interface Module {
  index: number;
  name: string;
  argument: string;
}

export interface CardProfile {
  name: string;
  description: string;
  sinkCount: number;
  available: boolean;
}

export interface Card {
  index: number;
  name: string;
  profiles: CardProfile[];
  activeProfile: string | null;
  properties: Properties;
}

export interface ServerSnapshot {
  /** "pulseaudio", or "PulseAudio (on PipeWire 1.4.2)". */
  serverName: string;
  serverVersion: string;
  /** Differs each time that the server starts. */
  cookie?: number;
  defaultSink: string | null;
  defaultSource: string | null;
  sinks: Sink[];
  /** Without monitors. */
  sources: Endpoint[];
  sinkInputs: SinkInput[];
  sourceOutputs: SourceOutput[];
  modules: Module[];
  cards: Card[];
}

const SINK_RUNNING = 0;
const FLAT_VOLUME = 0x40;
const PORT_UNAVAILABLE = 1;

function optionalIndex(index: number): number | null {
  return index === raw.INVALID_INDEX ? null : index;
}

function channelNames({ channels, map }: raw.RawChannelMap): string[] {
  return map
    .slice(0, channels)
    .map((position) => libpulse().pa_channel_position_to_string(position) ?? "mono");
}

function volumes({ channels, values }: raw.RawVolume): number[] {
  return values.slice(0, channels).map((value) => value / VOLUME_NORM);
}

function decodeEach<T>(list: Pointer | null, count: number, type: TypeObject): T[] {
  if (!list || count === 0) return [];
  const pointers: Pointer[] = koffi.decode(list, "void *", count);
  return pointers.map((pointer): T => koffi.decode(pointer, type));
}

/** Ports and profiles both begin with their name. */
function nameAt(pointer: Pointer | null): string | null {
  return pointer ? koffi.decode(pointer, "str") : null;
}

function endpointOf(info: raw.RawSinkInfo): Endpoint {
  const sampleFormat = libpulse().pa_sample_format_to_string(info.sampleSpec.format) ?? "";
  return {
    index: info.index,
    name: info.name,
    description: info.description ?? info.name,
    sampleFormat,
    cutsFrames: /^s24[lb]e$/.test(sampleFormat) && info.driver !== "PipeWire",
    sampleRate: info.sampleSpec.rate,
    channels: channelNames(info.channelMap),
    volumes: volumes(info.volume),
    muted: info.mute !== 0,
    running: info.state === SINK_RUNNING,
    module: optionalIndex(info.ownerModule),
    card: optionalIndex(info.card),
    ports: decodeEach<raw.RawPort>(info.ports, info.portCount, raw.Port).map((port) => ({
      name: port.name,
      description: port.description ?? port.name,
      available: port.available !== PORT_UNAVAILABLE,
    })),
    activePort: nameAt(info.activePort),
    properties: readProplist(info.proplist),
  };
}

function copySink(pointer: Pointer): Sink {
  const info: raw.RawSinkInfo = koffi.decode(pointer, raw.SinkInfo);
  return {
    ...endpointOf(info),
    monitor: info.monitorName ?? `${info.name}.monitor`,
    flatVolume: (info.flags & FLAT_VOLUME) !== 0,
  };
}

function copySource(pointer: Pointer): Endpoint | null {
  const info: raw.RawSinkInfo = koffi.decode(pointer, raw.SinkInfo);
  return info.monitor === raw.INVALID_INDEX ? endpointOf(info) : null;
}

function copySinkInput(pointer: Pointer): SinkInput {
  const info: raw.RawSinkInputInfo = koffi.decode(pointer, raw.SinkInputInfo);
  return {
    index: info.index,
    sink: optionalIndex(info.sink),
    module: optionalIndex(info.ownerModule),
    channels: channelNames(info.channelMap),
    volumes: volumes(info.volume),
    muted: info.mute !== 0,
    corked: info.corked !== 0,
    fixedVolume: !info.hasVolume || !info.volumeWritable,
    properties: readProplist(info.proplist),
  };
}

function copySourceOutput(pointer: Pointer): SourceOutput {
  const info: raw.RawSourceOutputInfo = koffi.decode(pointer, raw.SourceOutputInfo);
  const properties = readProplist(info.proplist);
  const isMeter = info.resampleMethod === "peaks" || properties["stream.monitor"] === "true";
  return { index: info.index, source: optionalIndex(info.source), isMeter, properties };
}

function copyModule(pointer: Pointer): Module {
  const info: raw.RawModuleInfo = koffi.decode(pointer, raw.ModuleInfo);
  return { index: info.index, name: info.name ?? "", argument: info.argument ?? "" };
}

function copyCard(pointer: Pointer): Card {
  const info: raw.RawCardInfo = koffi.decode(pointer, raw.CardInfo);
  const profiles = decodeEach<raw.RawProfile>(info.profiles, info.profileCount, raw.Profile);
  return {
    index: info.index,
    name: info.name,
    profiles: profiles.map((profile) => ({
      name: profile.name,
      description: profile.description ?? profile.name,
      sinkCount: profile.sinkCount,
      available: profile.available !== 0,
    })),
    activeProfile: nameAt(info.activeProfile),
    properties: readProplist(info.proplist),
  };
}

export function readSinkInputs(connection: PulseConnection): Promise<SinkInput[]> {
  return connection.fetchAll(libpulse().pa_context_get_sink_input_info_list, copySinkInput);
}

export function readSourceOutputs(connection: PulseConnection): Promise<SourceOutput[]> {
  return connection.fetchAll(libpulse().pa_context_get_source_output_info_list, copySourceOutput);
}

/** The properties of each. */
export function readClients(connection: PulseConnection): Promise<Properties[]> {
  return connection.fetchAll(libpulse().pa_context_get_client_info_list, (pointer) => {
    const info: raw.RawClientInfo = koffi.decode(pointer, raw.ClientInfo);
    return readProplist(info.properties);
  });
}

function readSinks(connection: PulseConnection): Promise<Sink[]> {
  return connection.fetchAll(libpulse().pa_context_get_sink_info_list, copySink);
}

export async function readSnapshot(connection: PulseConnection): Promise<ServerSnapshot> {
  const pa = libpulse();
  // Sinks come first: whatever explains one, such as its module, is then in the later lists.
  const [sinks, sinkInputs, modules, cards, sources, sourceOutputs, server] = await Promise.all([
    readSinks(connection),
    readSinkInputs(connection),
    connection.fetchAll(pa.pa_context_get_module_info_list, copyModule),
    connection.fetchAll(pa.pa_context_get_card_info_list, copyCard),
    connection.fetchAll(pa.pa_context_get_source_info_list, copySource),
    readSourceOutputs(connection),
    connection.fetchOne(pa.pa_context_get_server_info, (pointer): raw.RawServerInfo =>
      koffi.decode(pointer, raw.ServerInfo),
    ),
  ]);
  return {
    serverName: server.name ?? "",
    serverVersion: server.version ?? "",
    cookie: server.cookie,
    defaultSink: server.defaultSink,
    defaultSource: server.defaultSource,
    sinks,
    sources: sources.filter((source) => source !== null),
    sinkInputs,
    sourceOutputs,
    modules,
    cards,
  };
}

/** `snapshot` with the changed items read again. Rejects if one of them is new or has gone. */
export async function readChanges(
  connection: PulseConnection,
  snapshot: ServerSnapshot,
  changes: ItemChange[],
): Promise<ServerSnapshot> {
  const pa = libpulse();
  const indexesOf = (facility: ItemChange["facility"]): number[] => [
    ...new Set(changes.filter((change) => change.facility === facility).map(({ index }) => index)),
  ];
  const renew = async <T extends { index: number }>(
    items: T[],
    indexes: number[],
    get: Libpulse["pa_context_get_sink_info_by_index"],
    copy: (pointer: Pointer) => T | null,
  ): Promise<T[]> => {
    const renewed = [...items];
    const read = async (index: number): Promise<void> => {
      const [item] = await connection.fetchAll(
        (context, ...done) => get(context, index, ...done),
        copy,
      );
      const at = items.findIndex((known) => known.index === index);
      if (!item || at < 0) throw new PulseError("The lists have changed");
      renewed[at] = item;
    };
    await Promise.all(indexes.map(read));
    return renewed;
  };
  // The other sources are monitors, which change with their sinks.
  const inputs = indexesOf("source").filter((index) =>
    snapshot.sources.some((source) => source.index === index),
  );
  const [sinks, sinkInputs, sources] = await Promise.all([
    renew(snapshot.sinks, indexesOf("sink"), pa.pa_context_get_sink_info_by_index, copySink),
    renew(
      snapshot.sinkInputs,
      indexesOf("sinkInput"),
      pa.pa_context_get_sink_input_info,
      copySinkInput,
    ),
    renew(snapshot.sources, inputs, pa.pa_context_get_source_info_by_index, copySource),
  ]);
  return { ...snapshot, sinks, sinkInputs, sources };
}
