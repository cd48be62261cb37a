// The binary messages that carry audio. Each begins with its ID and a time on the server's clock.

import type { StreamFormat } from "../../../shared/formats";

export const AUDIO_ID = 4;
export const SOURCE_AUDIO_ID = 12;

/** The ID and the time. That is the whole header of a source's chunk, and of one in cleartext. */
export const SHORT_HEADER_BYTES = 9;
/** After those comes how far ahead of its time the chunk was sent. */
export const AUDIO_HEADER_BYTES = 13;

export function chunkOf(
  id: number,
  serverUs: number,
  payload: Uint8Array,
  aheadUs?: number,
): Buffer {
  const headerBytes = aheadUs === undefined ? SHORT_HEADER_BYTES : AUDIO_HEADER_BYTES;
  const chunk = Buffer.allocUnsafe(headerBytes + payload.length);
  chunk[0] = id;
  chunk.writeBigInt64BE(BigInt(Math.round(serverUs)), 1);
  if (aheadUs !== undefined)
    chunk.writeUInt32BE(Math.max(0, Math.round(aheadUs)), SHORT_HEADER_BYTES);
  chunk.set(payload, headerBytes);
  return chunk;
}

export function wireFormatOf({ codec, channels, sampleRate, bitDepth }: StreamFormat): object {
  return { codec, channels, sample_rate: sampleRate, bit_depth: bitDepth };
}
