// Rooms of one group get the same bytes for the same time, so each chunk is decoded once for all.

import { isDeepStrictEqual } from "node:util";
import type { StreamFormat } from "../../../shared/formats";
import { createDecoder, type Decoder } from "./decoders";
import type { Stereo } from "./run";

/** Rooms whose delays differ by more than this decode for themselves. */
const KEEP_US = 500_000;

export interface Chunk {
  sourceUs: number;
  payload: Uint8Array;
  format: StreamFormat;
}

export interface Decoding extends Chunk {
  /** Nobody may change these samples. */
  audio: Promise<Stereo>;
  /**
   * The decoder as this chunk left it, until the next chunk takes it. Decoders carry state from
   * chunk to chunk, and FLAC's fills any gap with silence of its own.
   */
  decoder: Promise<Decoder> | null;
  startedUs: number;
}

export class SharedDecoding {
  private recent: Decoding[] = [];

  /** `previous` is what this gave for the chunk just before, if there was one. */
  decode(chunk: Chunk, previous: Decoding | null, localUs: number): Decoding {
    const { sourceUs, payload, format } = chunk;
    while ((this.recent[0]?.startedUs ?? localUs) < localUs - KEEP_US) this.recent.shift();
    const same = this.recent.findLast(
      (other) =>
        other.sourceUs === sourceUs &&
        Buffer.compare(other.payload, payload) === 0 &&
        isDeepStrictEqual(other.format, format),
    );
    if (same) return same;

    const inherited = previous?.decoder;
    if (previous) previous.decoder = null;
    // A decoder that has thrown cannot be used again.
    const decoder = inherited?.catch(() => createDecoder(format)) ?? createDecoder(format);
    const audio = decoder.then((ready) => ready.decode(payload));
    const after = audio.then(() => decoder);
    after.catch(() => {});
    const decoding = { sourceUs, payload, format, audio, decoder: after, startedUs: localUs };
    this.recent.push(decoding);
    return decoding;
  }
}
