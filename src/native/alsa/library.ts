// The part of libasound that tells what PortAudio does not. A function that fails throws an AlsaError.

import { constants } from "node:os";
import koffi from "koffi";
import {
  bind,
  except,
  isNegative,
  loadLibrary,
  NEVER,
  type FailureConvention,
  type Signatures,
} from "../bind";
import type { Pointer } from "../pulse/structs";

export type Out<Value> = [Value | null];

interface Libasound {
  snd_strerror: (code: number) => string;
  snd_config_update_r: (top: Out<Pointer>, update: Out<Pointer>, files: null) => number;
  snd_config_update_free: (update: Pointer) => number;
  snd_config_update_free_global: () => number;
  snd_config_delete: (node: Pointer) => number;
  /** Finds nothing if there is no such key. */
  snd_config_search: (node: Pointer, key: string, found: Out<Pointer>) => number;
  snd_config_get_id: (node: Pointer, id: Out<string>) => number;
  snd_config_get_type: (node: Pointer) => number;
  snd_config_get_string: (node: Pointer, value: Out<string>) => number;
  snd_config_get_ireal: (node: Pointer, value: Out<number>) => number;
  snd_config_iterator_first: (node: Pointer) => Pointer;
  snd_config_iterator_next: (iterator: Pointer) => Pointer;
  snd_config_iterator_end: (node: Pointer) => Pointer;
  snd_config_iterator_entry: (iterator: Pointer) => Pointer;
  snd_card_get_name: (card: number, name: Out<string>) => number;

  snd_pcm_open_lconf: (
    pcm: Out<Pointer>,
    name: string,
    direction: number,
    mode: number,
    config: Pointer,
  ) => number;
  snd_pcm_close: (pcm: Pointer) => number;
  snd_pcm_type: (pcm: Pointer) => number;
  snd_pcm_info_sizeof: () => number;
  snd_pcm_info: (pcm: Pointer, info: Buffer) => number;
  /** Below zero: it leads to no card. */
  snd_pcm_info_get_card: (info: Buffer) => number;
  snd_pcm_info_get_device: (info: Buffer) => number;
  snd_pcm_info_get_name: (info: Buffer) => string;
  snd_pcm_hw_params_sizeof: () => number;
  snd_pcm_hw_params_any: (pcm: Pointer, params: Buffer) => number;
  snd_pcm_hw_params_set_channels_near: (pcm: Pointer, params: Buffer, count: [number]) => number;
  snd_pcm_hw_params_set_rate_resample: (pcm: Pointer, params: Buffer, on: number) => number;
  snd_pcm_hw_params_set_rate_near: (
    pcm: Pointer,
    params: Buffer,
    rate: [number],
    direction: null,
  ) => number;
  /** Zero if it takes the format. */
  snd_pcm_hw_params_test_format: (pcm: Pointer, params: Buffer, format: number) => number;
  /** A list that ends with a null pointer. Null: the driver does not say. */
  snd_pcm_query_chmaps: (pcm: Pointer) => Pointer | null;
  snd_pcm_free_chmaps: (maps: Pointer) => void;
}

const { EINVAL, ENOENT } = constants.errno;
/** Minus an errno. */
const CODE: FailureConvention = {
  hasFailed: isNegative,
  errorOf: ({ result }) => new AlsaError(-Number(result)),
};

const SIGNATURES: Signatures<Libasound> = {
  snd_strerror: ["str", "int", NEVER],
  snd_config_update_r: ["int", "_Inout_ void **, _Inout_ void **, str", CODE],
  snd_config_update_free: ["int", "void *", CODE],
  snd_config_update_free_global: ["int", "", CODE],
  snd_config_delete: ["int", "void *", CODE],
  snd_config_search: ["int", "void *, str, _Out_ void **", except(CODE, -ENOENT)],
  snd_config_get_id: ["int", "void *, _Out_ str *", CODE],
  snd_config_get_type: ["int", "void *", NEVER],
  snd_config_get_string: ["int", "void *, _Out_ str *", CODE],
  snd_config_get_ireal: ["int", "void *, _Out_ double *", CODE],
  snd_config_iterator_first: ["void *", "void *", NEVER],
  snd_config_iterator_next: ["void *", "void *", NEVER],
  snd_config_iterator_end: ["void *", "void *", NEVER],
  snd_config_iterator_entry: ["void *", "void *", NEVER],
  snd_card_get_name: ["int", "int, _Out_ alsa_owned_str *", CODE],
  snd_pcm_open_lconf: ["int", "_Out_ void **, str, int, int, void *", CODE],
  snd_pcm_close: ["int", "void *", CODE],
  snd_pcm_type: ["int", "void *", NEVER],
  snd_pcm_info_sizeof: ["size_t", "", NEVER],
  snd_pcm_info: ["int", "void *, void *", CODE],
  snd_pcm_info_get_card: ["int", "void *", NEVER],
  snd_pcm_info_get_device: ["uint", "void *", NEVER],
  snd_pcm_info_get_name: ["str", "void *", NEVER],
  snd_pcm_hw_params_sizeof: ["size_t", "", NEVER],
  snd_pcm_hw_params_any: ["int", "void *, void *", CODE],
  snd_pcm_hw_params_set_channels_near: ["int", "void *, void *, _Inout_ uint *", CODE],
  snd_pcm_hw_params_set_rate_resample: ["int", "void *, void *, uint", CODE],
  snd_pcm_hw_params_set_rate_near: ["int", "void *, void *, _Inout_ uint *, int *", CODE],
  snd_pcm_hw_params_test_format: ["int", "void *, void *, int", except(CODE, -EINVAL)],
  snd_pcm_query_chmaps: ["void *", "void *", NEVER],
  snd_pcm_free_chmaps: ["void", "void *", NEVER],
};

let loaded: Libasound | undefined;

/**
 * ALSA, and JACK under PortAudio, print a line for every device that they try in vain. Their
 * handlers become a C function that ignores its arguments, since any thread may call them.
 */
function silence(name: string, setters: string[], harmless: string): void {
  try {
    const library = koffi.load(name);
    for (const setter of setters) {
      const set = bind<Record<string, (handler: unknown) => void>>(library, {
        [setter]: ["void", "void *", NEVER],
      });
      set[setter]?.(library.symbol(harmless));
    }
    silenced.push(library);
  } catch {
    // What is not installed prints nothing.
  }
}

/** A library that is let go is unloaded, and forgets its handlers. */
const silenced: unknown[] = [];

export function silenceJack(): void {
  const setters = ["jack_set_error_function", "jack_set_info_function"];
  silence("libjack.so.0", setters, "jack_get_version_string");
}

export function libasound(): Libasound {
  if (loaded) return loaded;
  const advice = "ALSA's library is not installed (on Debian: libasound2)";
  const library = loadLibrary("libasound.so.2", advice);
  koffi.disposable("alsa_owned_str", "str");
  silence("libasound.so.2", ["snd_lib_error_set_handler"], "snd_asoundlib_version");
  return (loaded = bind(library, SIGNATURES));
}

export class AlsaError extends Error {
  constructor(readonly errno: number) {
    super(libasound().snd_strerror(errno));
  }
}
