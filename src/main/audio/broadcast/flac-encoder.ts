// FLAC by RFC 9639, with a fixed predictor and one Rice partition. libFLAC holds each block back
// until the next has begun, and live sound cannot spare that time.

import type { StreamFormat } from "../../../shared/formats";
import { crc16 } from "../sources/flac-frames";

const ORDER = 2;
const SUBFRAME = { constant: 0, verbatim: 1, fixed: 8 + ORDER };
const RICE_WITH_5_BITS = 1;
/** A frame's header then gives its block size in 16 bits. */
const BLOCK_SIZE_FOLLOWS = 7;
const RATE_CODES = new Map([
  [88_200, 1],
  [176_400, 2],
  [192_000, 3],
  [16_000, 5],
  [22_050, 6],
  [24_000, 7],
  [32_000, 8],
  [44_100, 9],
  [48_000, 10],
  [96_000, 11],
]);
const HEADER_BYTES = 42;
const MOST_OVERHEAD_BYTES = 32;

export const FLAC_RATES = [...RATE_CODES.keys()];

/** Stores four bytes whatever it has to write. A loop over those that are whole is hard to predict, and slow. */
class Bits {
  private readonly view: DataView;
  private length = 0;
  private pending = 0;
  private pendingBits = 0;

  constructor(capacity: number) {
    this.view = new DataView(new ArrayBuffer(capacity + 4));
  }

  /** Those that are whole. They are valid until it is cleared. */
  get bytes(): Buffer {
    return Buffer.from(this.view.buffer, 0, this.length);
  }

  clear(): void {
    this.length = 0;
  }

  /** The lowest `count` bits of `value`, from 1 to 24. */
  write(value: number, count: number): void {
    const bits = this.pendingBits + count;
    this.pending = (this.pending << count) | (value & ((1 << count) - 1));
    this.view.setInt32(this.length, this.pending << (32 - bits));
    this.length += bits >> 3;
    this.pendingBits = bits & 7;
  }

  align(): void {
    if (this.pendingBits > 0) this.write(0, 8 - this.pendingBits);
  }
}

function crc8(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x80 ? 7 : 0)) & 0xff;
  }
  return crc;
}

/** In the manner of UTF-8. */
function writeFrameNumber(bits: Bits, number: number): void {
  if (number < 0x80) return bits.write(number, 8);
  let more = 1;
  while (number >= 2 ** (5 * more + 6)) more++;
  bits.write((0xff00 >> (more + 1)) | (number >>> (6 * more)), 8);
  while (more-- > 0) bits.write(0x80 | ((number >>> (6 * more)) & 0x3f), 8);
}

/** `folded` is scratch space, as long as `samples`. */
function writeSubframe(
  bits: Bits,
  samples: Int32Array,
  bitDepth: number,
  folded: Uint32Array,
): void {
  const { length } = samples;
  let sum = 0;
  for (let at = ORDER; at < length; at++) {
    const residual = samples[at]! - 2 * samples[at - 1]! + samples[at - 2]!;
    sum += folded[at] = (residual << 1) ^ (residual >> 31);
  }
  const shift = Math.min(23, Math.max(0, Math.floor(Math.log2(sum / length))));
  const mostRiceBits = ORDER * bitDepth + length * (shift + 1) + sum / 2 ** shift;
  const isConstant = sum === 0 && samples[0] === samples[1];
  const kind = isConstant ? "constant" : mostRiceBits < length * bitDepth ? "fixed" : "verbatim";

  bits.write(SUBFRAME[kind] << 1, 8);
  const plain = { constant: 1, fixed: ORDER, verbatim: length }[kind];
  for (let at = 0; at < plain; at++) bits.write(samples[at]!, bitDepth);
  if (kind !== "fixed") return;
  bits.write(RICE_WITH_5_BITS << 4, 6);
  bits.write(shift, 5);
  for (let at = ORDER; at < length; at++) {
    const value = folded[at]!;
    let zeros = value >>> shift;
    for (; zeros + shift > 23; zeros--) bits.write(0, 1);
    bits.write((1 << shift) | (value & ((1 << shift) - 1)), zeros + 1 + shift);
  }
}

/** The stream's marker and its STREAMINFO. */
export function flacHeader(
  { sampleRate, channels, bitDepth }: StreamFormat,
  frames: number,
): Buffer {
  const bits = new Bits(HEADER_BYTES);
  for (const byte of Buffer.from("fLaC")) bits.write(byte, 8);
  const fields = [
    [0x80, 8],
    [34, 24],
    [frames, 16],
    [frames, 16],
    [0, 24],
    [0, 24],
    [sampleRate, 20],
    [channels - 1, 3],
    [bitDepth - 1, 5],
  ] as const;
  for (const [value, count] of fields) bits.write(value, count);
  // The length and the checksum of the stream stay zero, which means unknown.
  bits.align();
  return Buffer.concat([bits.bytes], HEADER_BYTES);
}

/** Gives a function that makes one frame of a block of each channel's samples. */
export function flacEncoder(
  { sampleRate, channels, bitDepth }: StreamFormat,
  frames: number,
): (block: Int32Array[], number: number) => Buffer {
  const bits = new Bits((frames * channels * bitDepth) / 8 + MOST_OVERHEAD_BYTES);
  const folded = new Uint32Array(frames);
  return (block, number) => {
    bits.clear();
    bits.write(0xfff8, 16);
    bits.write((BLOCK_SIZE_FOLLOWS << 4) | (RATE_CODES.get(sampleRate) ?? 0), 8);
    bits.write(((channels - 1) << 4) | (bitDepth === 16 ? 0b1000 : 0b1100), 8);
    writeFrameNumber(bits, number % 2 ** 31);
    bits.write(frames - 1, 16);
    bits.write(crc8(bits.bytes), 8);
    for (const samples of block) writeSubframe(bits, samples, bitDepth, folded);
    bits.align();
    const { bytes } = bits;
    bits.write(crc16(bytes, 0, bytes.length, 0), 16);
    return Buffer.from(bits.bytes);
  };
}
