import type { StreamFormat } from "../../../shared/formats";
import { FLAC_RATES, flacEncoder, flacHeader } from "./flac-encoder";

/** A whole number of frames at every rate that can be sent. Half of it would cost 32 speakers a third more work. */
export const CHUNK_MS = 40;

/** Takes one chunk of interleaved stereo, and its number. */
export type Encoder = (stereo: Float32Array, number: number) => Buffer;

export function chunkFramesAt(sampleRate: number): number {
  return (sampleRate * CHUNK_MS) / 1000;
}

export function canEncode(
  format: Omit<StreamFormat, "codec"> & { codec: string },
): format is StreamFormat {
  return (
    ["flac", "pcm"].includes(format.codec) &&
    FLAC_RATES.includes(format.sampleRate) &&
    [16, 24].includes(format.bitDepth) &&
    [1, 2].includes(format.channels)
  );
}

/** In Base64. PCM has none. */
export function codecHeaderOf(format: StreamFormat): string | undefined {
  if (format.codec !== "flac") return undefined;
  return flacHeader(format, chunkFramesAt(format.sampleRate)).toString("base64");
}

function pcmOf(block: Int32Array[], sampleBytes: number): Buffer {
  const frameBytes = block.length * sampleBytes;
  const bytes = Buffer.allocUnsafe((block[0]?.length ?? 0) * frameBytes);
  block.forEach((samples, channel) => {
    for (
      let frame = 0, at = channel * sampleBytes;
      frame < samples.length;
      frame++, at += frameBytes
    ) {
      for (let byte = 0; byte < sampleBytes; byte++)
        bytes[at + byte] = samples[frame]! >> (8 * byte);
    }
  });
  return bytes;
}

export function createEncoder(format: StreamFormat): Encoder {
  const frames = chunkFramesAt(format.sampleRate);
  const block = Array.from({ length: format.channels }, () => new Int32Array(frames));
  const scale = 2 ** (format.bitDepth - 1);
  const flac = format.codec === "flac" ? flacEncoder(format, frames) : null;
  const isMono = format.channels === 1;
  return (stereo, number) => {
    block.forEach((samples, channel) => {
      for (let frame = 0, at = channel; frame < frames; frame++, at += 2) {
        const sample = isMono ? (stereo[at]! + stereo[at + 1]!) / 2 : stereo[at]!;
        const whole = Math.floor(sample * scale + 0.5);
        samples[frame] = whole < -scale ? -scale : whole >= scale ? scale - 1 : whole;
      }
    });
    return flac ? flac(block, number) : pcmOf(block, format.bitDepth / 8);
  };
}
