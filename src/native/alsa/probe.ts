// Opens a PCM for a moment, to learn the format that it takes without conversion.

import koffi from "koffi";
import { offThread } from "../bind";
import type { Encoding } from "../portaudio/library";
import type { Pointer } from "../pulse/structs";
import type { AlsaConfig } from "./config";
import { AlsaError, libasound, type Out } from "./library";

const PLAYBACK = 0;
const NONBLOCK = 1;
const TYPE_HW = 0;
const USUAL_RATE = 48_000;
const MAX_CHANNELS = 64;
/** By `snd_pcm_format_t`, the best first. PortAudio packs 32 bits into a card's three bytes. */
const FORMATS = [
  { code: 14, encoding: "float32", bitDepth: 24 },
  { code: 10, encoding: "int32", bitDepth: 32 },
  { code: 32, encoding: "int32", bitDepth: 24 },
  { code: 2, encoding: "int16", bitDepth: 16 },
] as const;
const POSITION_MASK = 0xffff;

export interface PcmFacts {
  /** As its driver calls it, such as "HDMI 0". */
  title: string;
  /** The device of a card that it leads to, if any. */
  hardware: { card: number; device: number } | null;
  sampleRate: number;
  encoding: Encoding;
  bitDepth: 16 | 24 | 32;
  channelCount: number;
  /** By `snd_pcm_chmap_position`. Empty if the driver does not say. */
  positions: number[];
}

/** For a question that a plug-in need not answer, nor a card that has just gone. */
function succeeds(call: () => unknown): boolean {
  try {
    call();
    return true;
  } catch (error) {
    if (error instanceof AlsaError) return false;
    throw error;
  }
}

function positionsOf(pcm: Pointer, channelCount: number): number[] {
  const alsa = libasound();
  const maps = alsa.snd_pcm_query_chmaps(pcm);
  if (!maps) return [];
  try {
    for (let index = 0; ; index++) {
      const map: Pointer | null = koffi.decode(maps, index * koffi.sizeof("void *"), "void *");
      if (!map) return [];
      // Each is a type, a count and that many positions.
      if (koffi.decode(map, 4, "uint") !== channelCount) continue;
      const positions: Uint32Array = koffi.decode(map, 8, "uint", channelCount);
      return Array.from(positions, (position) => position & POSITION_MASK);
    }
  } finally {
    alsa.snd_pcm_free_chmaps(maps);
  }
}

function factsOf(pcm: Pointer, usualChannels: number): PcmFacts {
  const alsa = libasound();
  const params = Buffer.alloc(alsa.snd_pcm_hw_params_sizeof());
  alsa.snd_pcm_hw_params_any(pcm, params);
  const channels: [number] = [alsa.snd_pcm_type(pcm) === TYPE_HW ? MAX_CHANNELS : usualChannels];
  const rate: [number] = [USUAL_RATE];
  alsa.snd_pcm_hw_params_set_rate_resample(pcm, params, 0);
  alsa.snd_pcm_hw_params_set_rate_near(pcm, params, rate, null);
  alsa.snd_pcm_hw_params_set_channels_near(pcm, params, channels);
  const format = FORMATS.find(({ code }) => !alsa.snd_pcm_hw_params_test_format(pcm, params, code));

  const info = Buffer.alloc(alsa.snd_pcm_info_sizeof());
  const card = succeeds(() => alsa.snd_pcm_info(pcm, info)) ? alsa.snd_pcm_info_get_card(info) : -1;
  return {
    title: alsa.snd_pcm_info_get_name(info),
    hardware: card < 0 ? null : { card, device: alsa.snd_pcm_info_get_device(info) },
    sampleRate: rate[0],
    // PortAudio converts to the rarer formats.
    encoding: format?.encoding ?? "int32",
    bitDepth: format?.bitDepth ?? 16,
    channelCount: channels[0],
    positions: positionsOf(pcm, channels[0]),
  };
}

/**
 * Rejects with an AlsaError, as when the device is busy. Calls with one config must not overlap.
 * `usualChannels` is for a plug-in that takes any number.
 */
export async function probePcm(
  name: string,
  config: AlsaConfig,
  usualChannels = 2,
): Promise<PcmFacts> {
  const alsa = libasound();
  const opened: Out<Pointer> = [null];
  await offThread(alsa.snd_pcm_open_lconf, opened, name, PLAYBACK, NONBLOCK, config.pointer);
  const pcm = opened[0] as Pointer;
  try {
    return factsOf(pcm, Math.min(usualChannels, MAX_CHANNELS));
  } finally {
    alsa.snd_pcm_close(pcm);
  }
}

export function cardName(card: number): string | null {
  const name: Out<string> = [null];
  return succeeds(() => libasound().snd_card_get_name(card, name)) ? name[0] : null;
}
