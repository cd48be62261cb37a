import type { Codec, StreamFormat } from "../../../shared/formats";
import { splitFlacFrames } from "./flac-frames";
import type { Stereo } from "./run";

/** Decodes consecutive chunks of one format. It throws on a bad one, and is then of no more use. */
export interface Decoder {
  decode(payload: Uint8Array): Stereo | Promise<Stereo>;
}

interface LibraryResult {
  channelData: Float32Array[];
  sampleRate: number;
  errors: { message: string }[];
}

function checked({ channelData, sampleRate, errors }: LibraryResult, format: StreamFormat): Stereo {
  const [left, right = left] = channelData;
  if (errors[0]) throw new Error(errors[0].message);
  if (!left?.length || !right) throw new Error("The chunk holds no audio");
  if (sampleRate !== format.sampleRate) throw new Error("The chunk is not in the stream's format");
  return { left, right };
}

function pcmDecoder({ bitDepth, channels }: StreamFormat): Decoder {
  const sampleBytes = bitDepth / 8;
  const frameBytes = sampleBytes * channels;
  const channelOf = (view: DataView, channel: number): Float32Array => {
    const samples = new Float32Array(view.byteLength / frameBytes);
    for (let frame = 0, at = channel * sampleBytes; frame < samples.length; frame++) {
      if (bitDepth === 16) samples[frame] = view.getInt16(at, true) / 2 ** 15;
      else if (bitDepth === 32) samples[frame] = view.getInt32(at, true) / 2 ** 31;
      else samples[frame] = ((view.getInt16(at + 1, true) << 8) | view.getUint8(at)) / 2 ** 23;
      at += frameBytes;
    }
    return samples;
  };
  return {
    decode(payload) {
      if (payload.length % frameBytes !== 0) throw new Error("The chunk ends within a frame");
      const view = new DataView(payload.buffer, payload.byteOffset, payload.length);
      const left = channelOf(view, 0);
      return { left, right: channels > 1 ? channelOf(view, 1) : left };
    },
  };
}

/** The library divides by the largest sample, and sound servers by the next power of two. */
function rescale(samples: Float32Array, bitDepth: number): void {
  const largest = 2 ** (bitDepth - 1) - 1;
  const unit = 1 / (largest + 1);
  for (let index = 0; index < samples.length; index++) {
    samples[index] = Math.floor(samples[index]! * largest + 0.5) * unit;
  }
}

async function flacDecoder(format: StreamFormat): Promise<Decoder> {
  const { FLACDecoder } = await import("@wasm-audio-decoders/flac");
  const decoder = new FLACDecoder();
  await decoder.ready;
  return {
    async decode(payload) {
      const result = await decoder.decodeFrames(splitFlacFrames(payload));
      for (const samples of result.channelData) rescale(samples, result.bitDepth);
      return checked(result, format);
    },
  };
}

async function opusDecoder(format: StreamFormat): Promise<Decoder> {
  const { OpusDecoder } = await import("opus-decoder");
  const decoder = new OpusDecoder({ channels: format.channels });
  await decoder.ready;
  return {
    decode: (payload) => checked(decoder.decodeFrame(payload), format),
  };
}

export async function createDecoder(format: StreamFormat): Promise<Decoder> {
  if (format.codec === "pcm") return pcmDecoder(format);
  return format.codec === "flac" ? flacDecoder(format) : opusDecoder(format);
}

const loaded = new Set<Codec>();

/** A codec's first decoder takes a moment to compile, which a stream's lead time can cover. */
export function preloadCodec(format: StreamFormat): void {
  if (!loaded.has(format.codec)) createDecoder(format).catch(() => {});
  loaded.add(format.codec);
}
