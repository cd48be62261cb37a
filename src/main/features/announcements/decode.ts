import { setImmediate as nextTurn } from "node:timers/promises";
import type { Clip } from "../../audio/contract/announcement";
import { UserError } from "../../base/errors";
import { CODECS, type Codec, type Decoded } from "./codecs";

const MAX_MINUTES = 2;
const MAX_CHANNELS = 8;
const RATES = { lowest: 8000, highest: 192_000 };
/** Slices begin small, so that a header that lies is found out before it has cost much memory. */
const SLICE_BYTES = { first: 256, most: 16_384 };
const SIGNATURE_BYTES = 4096;
const ID3_HEADER_BYTES = 10;

export interface Sound {
  clip: Clip;
  peak: number;
}

/** Taggers put ID3 in front of MP3 and of FLAC too, with cover pictures of any size. */
function withoutId3(bytes: Buffer): Buffer {
  let rest = bytes;
  while (rest.toString("latin1", 0, 3) === "ID3") {
    const size = rest.subarray(6, ID3_HEADER_BYTES).reduce((sum, byte) => sum * 128 + byte, 0);
    rest = rest.subarray(ID3_HEADER_BYTES + size);
  }
  return rest;
}

async function* piecesOf(bytes: Buffer, codec: Codec): AsyncGenerator<Decoded> {
  const decoder = await codec.open();
  await decoder.ready;
  try {
    for (let at = 0, size = SLICE_BYTES.first; at < bytes.length;) {
      yield await decoder.decode(bytes.subarray(at, (at += size)));
      size = Math.min(2 * size, SLICE_BYTES.most);
      await nextTurn();
    }
    if (decoder.flush) yield await decoder.flush();
  } finally {
    decoder.free();
  }
}

/** Files do not agree on the order of more than two channels, so those are mixed to mono. */
function joined(pieces: Decoded[], frames: number, sampleRate: number): Sound {
  const left = new Float32Array(frames);
  const isStereo = pieces.some(({ channelData }) => channelData.length === 2);
  const right = isStereo ? new Float32Array(frames) : left;
  let at = 0;
  for (const { channelData } of pieces) {
    const [first = new Float32Array(), second = first] = channelData;
    if (channelData.length > 2) {
      const scale = 1 / Math.sqrt(channelData.length);
      for (let frame = 0; frame < first.length; frame++) {
        let sum = 0;
        for (const samples of channelData) sum += samples[frame]!;
        left[at + frame] = right[at + frame] = sum * scale;
      }
    } else {
      left.set(first, at);
      right.set(second, at);
    }
    at += first.length;
  }
  let peak = 0;
  for (const samples of new Set([left, right])) {
    for (let frame = 0; frame < frames; frame++) {
      if (!Number.isFinite(samples[frame])) samples[frame] = 0;
      peak = Math.max(peak, Math.abs(samples[frame]!));
    }
  }
  // Floats can lie far beyond full scale, and would then play above the room's volume.
  for (const samples of peak > 1 ? new Set([left, right]) : []) {
    for (let frame = 0; frame < frames; frame++) samples[frame]! /= peak;
  }
  return { clip: { sampleRate, left, right }, peak: Math.min(1, peak) };
}

/** Goes by the content, whatever the file is called. `what` begins each refusal. */
export async function decodeSound(file: Buffer, what: string): Promise<Sound> {
  const bytes = withoutId3(file);
  const start = bytes.toString("latin1", 0, SIGNATURE_BYTES);
  const codec = CODECS.find(({ signature }) => signature.test(start));
  if (!codec) throw new UserError(`${what} is not a WAV, FLAC, MP3 or Ogg sound file`);
  const damaged = new UserError(`${what} cannot be decoded as ${codec.name}. It may be damaged`);

  const pieces: Decoded[] = [];
  let frames = 0;
  try {
    for await (const piece of piecesOf(bytes, codec)) {
      const { channelData, sampleRate, errors = [] } = piece;
      if (errors.length > 0 && !codec.hasJunk) throw damaged;
      if (!channelData[0]?.length) continue;
      if (channelData.length > MAX_CHANNELS) {
        throw new UserError(`${what} has more than ${MAX_CHANNELS} channels`);
      }
      if (!(sampleRate >= RATES.lowest && sampleRate <= RATES.highest)) {
        throw new UserError(`${what} has a sample rate of ${sampleRate} Hz. Use 8 to 192 kHz`);
      }
      if (sampleRate !== (pieces[0] ?? piece).sampleRate) {
        throw new UserError(`${what} changes its sample rate part of the way through`);
      }
      frames += channelData[0].length;
      if (frames > MAX_MINUTES * 60 * sampleRate) {
        throw new UserError(`${what} is too long: an announcement can last ${MAX_MINUTES} minutes`);
      }
      pieces.push(piece);
    }
    if (!pieces[0]) throw new UserError(`${what} holds no sound. It may be damaged`);
    return joined(pieces, frames, pieces[0].sampleRate);
  } catch (error) {
    throw error instanceof UserError ? error : damaged;
  }
}
