// The one table of libpulse's functions. One that fails throws a PulseError.

import {
  bind,
  isNegative,
  isNull,
  loadLibrary,
  NEVER,
  unexplained,
  type FailureConvention,
  type Signatures,
} from "../bind";
import { MAX_CHANNELS } from "./structs";
import type { Pointer, RawBufferAttr, RawChannelMap, RawSampleSpec, RawVolume } from "./structs";

type Maybe = Pointer | null;
/** The callback and user data that end the arguments of every asynchronous call. */
export type Done = [callback: Pointer, userData: number];

export interface Libpulse {
  pa_strerror: (code: number) => string;
  pa_gettimeofday: (time: Buffer) => Pointer;
  pa_sample_format_to_string: (format: number) => string | null;
  pa_channel_position_to_string: (position: number) => string | null;
  pa_channel_position_from_string: (name: string) => number;
  pa_operation_unref: (operation: Pointer) => void;

  pa_proplist_new: () => Pointer;
  pa_proplist_free: (list: Pointer) => void;
  pa_proplist_sets: (list: Pointer, key: string, value: string) => number;
  /** Null: the value is not text. */
  pa_proplist_gets: (list: Pointer, key: string) => string | null;
  /** Null: no more keys. */
  pa_proplist_iterate: (list: Pointer, state: [Maybe]) => string | null;

  pa_context_new_with_proplist: (api: Pointer, name: string, list: Pointer) => Pointer;
  pa_context_connect: (
    context: Pointer,
    server: string | null,
    flags: number,
    spawn: null,
  ) => number;
  pa_context_disconnect: (context: Pointer) => void;
  pa_context_unref: (context: Pointer) => void;
  pa_context_errno: (context: Maybe) => number;
  pa_context_get_state: (context: Pointer) => number;
  pa_context_set_state_callback: (context: Pointer, ...done: Done) => void;
  pa_context_set_subscribe_callback: (context: Pointer, ...done: Done) => void;
  pa_context_subscribe: (context: Pointer, mask: number, ...done: Done) => Pointer;
  pa_context_get_server_info: (context: Pointer, ...done: Done) => Pointer;
  pa_context_get_sink_info_list: (context: Pointer, ...done: Done) => Pointer;
  pa_context_get_sink_input_info_list: (context: Pointer, ...done: Done) => Pointer;
  pa_context_get_source_output_info_list: (context: Pointer, ...done: Done) => Pointer;
  pa_context_get_module_info_list: (context: Pointer, ...done: Done) => Pointer;
  pa_context_get_client_info_list: (context: Pointer, ...done: Done) => Pointer;
  pa_context_get_card_info_list: (context: Pointer, ...done: Done) => Pointer;
  pa_context_load_module: (
    context: Pointer,
    name: string,
    argument: string,
    ...done: Done
  ) => Pointer;
  pa_context_kill_source_output: (context: Pointer, index: number, ...done: Done) => Pointer;
  pa_context_unload_module: (context: Pointer, index: number, ...done: Done) => Pointer;
  pa_context_set_default_sink: (context: Pointer, sink: string, ...done: Done) => Pointer;
  pa_context_set_sink_volume_by_name: (
    c: Pointer,
    sink: string,
    v: RawVolume,
    ...done: Done
  ) => Pointer;
  pa_context_set_sink_mute_by_name: (
    c: Pointer,
    sink: string,
    mute: number,
    ...done: Done
  ) => Pointer;
  pa_context_set_sink_port_by_name: (
    c: Pointer,
    sink: string,
    port: string,
    ...done: Done
  ) => Pointer;
  pa_context_get_sink_info_by_index: (context: Pointer, index: number, ...done: Done) => Pointer;
  pa_context_get_source_info_by_index: (context: Pointer, index: number, ...done: Done) => Pointer;
  pa_context_get_sink_input_info: (context: Pointer, index: number, ...done: Done) => Pointer;
  pa_context_get_source_info_list: (context: Pointer, ...done: Done) => Pointer;
  pa_context_set_default_source: (context: Pointer, source: string, ...done: Done) => Pointer;
  pa_context_set_source_volume_by_name: Libpulse["pa_context_set_sink_volume_by_name"];
  pa_context_set_source_mute_by_name: Libpulse["pa_context_set_sink_mute_by_name"];
  pa_context_set_source_port_by_name: Libpulse["pa_context_set_sink_port_by_name"];
  pa_context_set_sink_input_volume: (
    c: Pointer,
    index: number,
    v: RawVolume,
    ...done: Done
  ) => Pointer;
  pa_context_set_sink_input_mute: (
    c: Pointer,
    index: number,
    mute: number,
    ...done: Done
  ) => Pointer;
  pa_context_move_sink_input_by_name: (
    c: Pointer,
    index: number,
    sink: string,
    ...done: Done
  ) => Pointer;
  pa_context_set_card_profile_by_name: (
    c: Pointer,
    card: string,
    name: string,
    ...done: Done
  ) => Pointer;

  pa_stream_new_with_proplist: (
    context: Pointer,
    name: string,
    spec: RawSampleSpec,
    map: RawChannelMap,
    list: Pointer,
  ) => Pointer;
  pa_stream_connect_playback: (
    stream: Pointer,
    sink: string,
    attr: RawBufferAttr,
    flags: number,
    volume: RawVolume | null,
    syncStream: null,
  ) => number;
  pa_stream_connect_record: (
    stream: Pointer,
    source: string,
    a: RawBufferAttr,
    f: number,
  ) => number;
  pa_stream_set_monitor_stream: (stream: Pointer, sinkInput: number) => number;
  pa_stream_disconnect: (stream: Pointer) => number;
  pa_stream_unref: (stream: Pointer) => void;
  pa_stream_get_state: (stream: Pointer) => number;
  /** Null once the stream has ended. */
  pa_stream_get_context: (stream: Pointer) => Maybe;
  pa_stream_get_sample_spec: (stream: Pointer) => Pointer;
  pa_stream_get_device_name: (stream: Pointer) => string;
  pa_stream_set_underflow_callback: (stream: Pointer, ...done: Done) => void;
  pa_stream_set_state_callback: (stream: Pointer, ...done: Done) => void;
  pa_stream_set_write_callback: (stream: Pointer, ...done: Done) => void;
  pa_stream_set_read_callback: (stream: Pointer, ...done: Done) => void;
  pa_stream_writable_size: (stream: Pointer) => number;
  pa_stream_get_buffer_attr: (stream: Pointer) => Pointer;
  pa_stream_write: (
    stream: Pointer,
    data: Float32Array,
    bytes: number,
    free: null,
    offsetBytes: number,
    seek: number,
  ) => number;
  /** No bytes: nothing to read. Bytes but no data: a hole. */
  pa_stream_peek: (stream: Pointer, data: [Maybe], bytes: [number]) => number;
  pa_stream_drop: (stream: Pointer) => number;
  pa_stream_update_timing_info: (stream: Pointer, ...done: Done) => Pointer;
  pa_stream_get_timing_info: (stream: Pointer) => Pointer;
}

export class PulseError extends Error {}

export class LibpulseMissingError extends PulseError {}

function hasFailed(result: unknown): boolean {
  return isNull(result) || isNegative(result);
}

const NO_REASON = unexplained(hasFailed, PulseError);
/** The reason is kept by the context that is the first argument. */
const IN_CONTEXT: FailureConvention = {
  hasFailed,
  errorOf: ({ args }) => lastError(args[0] as Pointer),
};
/** The same by the context of the stream that is the first argument. */
const IN_STREAM: FailureConvention = {
  hasFailed,
  errorOf: ({ args }) => lastError(libpulse().pa_stream_get_context(args[0] as Pointer)),
};

const DONE = "void *, size_t";

const SIGNATURES: Signatures<Libpulse> = {
  pa_strerror: ["str", "int", NEVER],
  pa_gettimeofday: ["void *", "void *", NEVER],
  pa_sample_format_to_string: ["str", "int", NEVER],
  pa_channel_position_to_string: ["str", "int", NEVER],
  pa_channel_position_from_string: ["int", "str", NO_REASON],
  pa_operation_unref: ["void", "void *", NEVER],

  pa_proplist_new: ["void *", "", NO_REASON],
  pa_proplist_free: ["void", "void *", NEVER],
  pa_proplist_sets: ["int", "void *, str, str", NO_REASON],
  pa_proplist_gets: ["str", "void *, str", NEVER],
  pa_proplist_iterate: ["str", "void *, _Inout_ void **", NEVER],

  pa_context_new_with_proplist: ["void *", "void *, str, void *", NO_REASON],
  pa_context_connect: ["int", "void *, str, int, void *", IN_CONTEXT],
  pa_context_disconnect: ["void", "void *", NEVER],
  pa_context_unref: ["void", "void *", NEVER],
  pa_context_errno: ["int", "void *", NEVER],
  pa_context_get_state: ["int", "void *", NEVER],
  pa_context_set_state_callback: ["void", `void *, ${DONE}`, NEVER],
  pa_context_set_subscribe_callback: ["void", `void *, ${DONE}`, NEVER],
  pa_context_subscribe: ["void *", `void *, int, ${DONE}`, IN_CONTEXT],
  pa_context_get_server_info: ["void *", `void *, ${DONE}`, IN_CONTEXT],
  pa_context_get_sink_info_list: ["void *", `void *, ${DONE}`, IN_CONTEXT],
  pa_context_get_sink_input_info_list: ["void *", `void *, ${DONE}`, IN_CONTEXT],
  pa_context_get_source_output_info_list: ["void *", `void *, ${DONE}`, IN_CONTEXT],
  pa_context_get_module_info_list: ["void *", `void *, ${DONE}`, IN_CONTEXT],
  pa_context_get_client_info_list: ["void *", `void *, ${DONE}`, IN_CONTEXT],
  pa_context_get_card_info_list: ["void *", `void *, ${DONE}`, IN_CONTEXT],
  pa_context_load_module: ["void *", `void *, str, str, ${DONE}`, IN_CONTEXT],
  pa_context_kill_source_output: ["void *", `void *, uint32, ${DONE}`, IN_CONTEXT],
  pa_context_unload_module: ["void *", `void *, uint32, ${DONE}`, IN_CONTEXT],
  pa_context_set_default_sink: ["void *", `void *, str, ${DONE}`, IN_CONTEXT],
  pa_context_set_sink_volume_by_name: ["void *", `void *, str, pa_cvolume *, ${DONE}`, IN_CONTEXT],
  pa_context_set_sink_mute_by_name: ["void *", `void *, str, int, ${DONE}`, IN_CONTEXT],
  pa_context_set_sink_port_by_name: ["void *", `void *, str, str, ${DONE}`, IN_CONTEXT],
  pa_context_get_sink_info_by_index: ["void *", `void *, uint32, ${DONE}`, IN_CONTEXT],
  pa_context_get_source_info_by_index: ["void *", `void *, uint32, ${DONE}`, IN_CONTEXT],
  pa_context_get_sink_input_info: ["void *", `void *, uint32, ${DONE}`, IN_CONTEXT],
  pa_context_get_source_info_list: ["void *", `void *, ${DONE}`, IN_CONTEXT],
  pa_context_set_default_source: ["void *", `void *, str, ${DONE}`, IN_CONTEXT],
  pa_context_set_source_volume_by_name: [
    "void *",
    `void *, str, pa_cvolume *, ${DONE}`,
    IN_CONTEXT,
  ],
  pa_context_set_source_mute_by_name: ["void *", `void *, str, int, ${DONE}`, IN_CONTEXT],
  pa_context_set_source_port_by_name: ["void *", `void *, str, str, ${DONE}`, IN_CONTEXT],
  pa_context_set_sink_input_volume: ["void *", `void *, uint32, pa_cvolume *, ${DONE}`, IN_CONTEXT],
  pa_context_set_sink_input_mute: ["void *", `void *, uint32, int, ${DONE}`, IN_CONTEXT],
  pa_context_move_sink_input_by_name: ["void *", `void *, uint32, str, ${DONE}`, IN_CONTEXT],
  pa_context_set_card_profile_by_name: ["void *", `void *, str, str, ${DONE}`, IN_CONTEXT],

  pa_stream_new_with_proplist: [
    "void *",
    "void *, str, pa_sample_spec *, pa_channel_map *, void *",
    IN_CONTEXT,
  ],
  pa_stream_connect_playback: [
    "int",
    "void *, str, pa_buffer_attr *, int, pa_cvolume *, void *",
    IN_STREAM,
  ],
  pa_stream_connect_record: ["int", "void *, str, pa_buffer_attr *, int", IN_STREAM],
  pa_stream_set_monitor_stream: ["int", "void *, uint32", IN_STREAM],
  pa_stream_disconnect: ["int", "void *", IN_STREAM],
  pa_stream_unref: ["void", "void *", NEVER],
  pa_stream_get_state: ["int", "void *", NEVER],
  pa_stream_get_context: ["void *", "void *", NEVER],
  pa_stream_get_sample_spec: ["void *", "void *", NEVER],
  pa_stream_get_device_name: ["str", "void *", IN_STREAM],
  pa_stream_set_underflow_callback: ["void", `void *, ${DONE}`, NEVER],
  pa_stream_set_state_callback: ["void", `void *, ${DONE}`, NEVER],
  pa_stream_set_write_callback: ["void", `void *, ${DONE}`, NEVER],
  pa_stream_set_read_callback: ["void", `void *, ${DONE}`, NEVER],
  // A `size_t`, and -1 on failure.
  pa_stream_writable_size: ["intptr_t", "void *", IN_STREAM],
  pa_stream_get_buffer_attr: ["void *", "void *", IN_STREAM],
  pa_stream_write: ["int", "void *, void *, size_t, void *, int64, int", IN_STREAM],
  pa_stream_peek: ["int", "void *, _Out_ void **, _Out_ size_t *", IN_STREAM],
  pa_stream_drop: ["int", "void *", IN_STREAM],
  pa_stream_update_timing_info: ["void *", `void *, ${DONE}`, IN_STREAM],
  pa_stream_get_timing_info: ["void *", "void *", IN_STREAM],
};

let loaded: Libpulse | undefined;

export function libpulse(): Libpulse {
  const advice = "libpulse is not installed (on Debian: libpulse0)";
  loaded ??= bind<Libpulse>(loadLibrary("libpulse.so.0", advice, LibpulseMissingError), SIGNATURES);
  return loaded;
}

export function lastError(context: Maybe): PulseError {
  const pa = libpulse();
  return new PulseError(pa.pa_strerror(pa.pa_context_errno(context)));
}

export type Properties = Record<string, string>;

export function withProplist<T>(properties: Properties, apply: (list: Pointer) => T): T {
  const pa = libpulse();
  const list = pa.pa_proplist_new();
  try {
    for (const [key, value] of Object.entries(properties)) pa.pa_proplist_sets(list, key, value);
    return apply(list);
  } finally {
    pa.pa_proplist_free(list);
  }
}

export function readProplist(list: Maybe): Properties {
  const pa = libpulse();
  const properties: Properties = {};
  const state: [Maybe] = [null];
  while (list) {
    const key = pa.pa_proplist_iterate(list, state);
    if (key === null) break;
    const value = pa.pa_proplist_gets(list, key);
    if (value !== null) properties[key] = value;
  }
  return properties;
}

/** 100%. Volumes are cubic: half of this is an eighth of the amplitude. */
export const VOLUME_NORM = 0x10000;

export function padChannels(values: number[]): number[] {
  return Array.from({ length: MAX_CHANNELS }, (_, channel) => values[channel] ?? 0);
}

/** From a volume for each channel, where 1 is 100%. */
export function rawVolume(volumes: number[]): RawVolume {
  const values = volumes.map((volume) => Math.round(volume * VOLUME_NORM));
  return { channels: volumes.length, values: padChannels(values) };
}
