import { describe, expect, it, vi } from "vitest";
import type { StreamFormat } from "../../../shared/formats";
import { createDecoder } from "./decoders";
import { ServerFeed } from "./server-feed";
import { SharedDecoding } from "./shared-decoding";
import { seededRandom } from "./signals.test-support";

const FRAMES = 192;
const CHUNK_US = 4000;
const format = (codec: StreamFormat["codec"], bitDepth = 16): StreamFormat => ({
  codec,
  bitDepth,
  sampleRate: 48_000,
  channels: 2,
});

function crc(bytes: number[], width: number, polynomial: number): number {
  let value = 0;
  for (const byte of bytes) {
    value ^= byte << (width - 8);
    for (let bit = 0; bit < 8; bit++) {
      value = ((value << 1) ^ (value >> (width - 1) ? polynomial : 0)) & (2 ** width - 1);
    }
  }
  return value;
}

/** An uncompressed FLAC frame of 192 stereo frames at 48 kHz. */
function flacFrame(number: number, bitDepth: 16 | 24, left: number[], right = left): Uint8Array {
  const header = [0xff, 0xf8, 0x1a, bitDepth === 16 ? 0x18 : 0x1c, number];
  const bytesOf = (samples: number[]) =>
    samples.flatMap((sample) =>
      [16, 8, 0].slice(3 - bitDepth / 8).map((shift) => (sample >> shift) & 0xff),
    );
  const frame = [...header, crc(header, 8, 0x07), 0x02, ...bytesOf(left), 0x02, ...bytesOf(right)];
  const check = crc(frame, 16, 0x8005);
  return Uint8Array.of(...frame, check >> 8, check & 0xff);
}

function anySamples(bitDepth: number, seed = 1): number[] {
  const random = seededRandom(seed);
  const full = 2 ** (bitDepth - 1);
  const rest = Array.from({ length: FRAMES - 2 }, () => Math.floor((2 * random() - 1) * full));
  return [-full, full - 1, ...rest];
}

describe("a decoder", () => {
  it.each([16, 24] as const)(
    "gives %i-bit FLAC back exactly, several frames a chunk",
    async (bits) => {
      const frames = [0, 1, 2].map((seed) => anySamples(bits, seed));
      const chunk = Buffer.concat(
        frames.map((samples, number) => flacFrame(number, bits, samples.toReversed(), samples)),
      );
      const { left, right } = await (await createDecoder(format("flac", bits))).decode(chunk);
      expect(Array.from(right, (sample) => sample * 2 ** (bits - 1))).toEqual(frames.flat());
      expect(left[0]! * 2 ** (bits - 1)).toBe(frames[0]!.at(-1));
    },
  );

  it.each([16, 24, 32])("reads %i-bit PCM", async (bits) => {
    const samples = anySamples(bits);
    const bytes = Buffer.alloc((samples.length * bits) / 8);
    samples.forEach((sample, at) => bytes.writeIntLE(sample, (at * bits) / 8, bits / 8));
    const { right } = await (await createDecoder(format("pcm", bits))).decode(bytes);
    const expected = samples.filter((_, at) => at % 2 === 1).map((s) => s / 2 ** (bits - 1));
    expect(right).toEqual(Float32Array.from(expected));
  });
});

describe("a server's stream", () => {
  const clock = { drift: 0, toSourceUs: (localUs: number) => localUs };
  const good = (number: number) => flacFrame(number, 16, anySamples(16));
  const runsOf = (feed: ServerFeed) => feed.timeline.runs.map((run) => run.endFrame / FRAMES);

  it.each([
    ["cut short", good(1).subarray(0, 300)],
    ["damaged", good(1).with(100, 0)],
    ["not FLAC at all", new Uint8Array(800).fill(0x55)],
  ])("leaves a gap for a chunk that is %s, and plays on", async (_, bad) => {
    const onUndecodable = vi.fn();
    const feed = new ServerFeed(format("flac"), clock, new SharedDecoding(), onUndecodable);
    [good(0), bad, good(2), good(3)].forEach((chunk, at) => feed.push(at * CHUNK_US, chunk, 0));
    feed.prepare(0);
    await expect.poll(() => runsOf(feed)).toEqual([1, 2]);
    expect(onUndecodable).toHaveBeenCalledOnce();
  });

  it("keeps each chunk in its own format, and continues from a partial clear", async () => {
    const feed = new ServerFeed(format("flac"), clock, new SharedDecoding(), () => {});
    [0, 1, 2].forEach((at) => feed.push(at * CHUNK_US, good(at), 0));
    feed.changeFormat(format("pcm"));
    feed.push(3 * CHUNK_US, new Uint8Array(4 * FRAMES), 0);
    feed.prepare(0);
    await expect.poll(() => runsOf(feed)).toEqual([4]);
    feed.clear(2 * CHUNK_US);
    feed.push(2 * CHUNK_US, new Uint8Array(4 * FRAMES), 0);
    await expect.poll(() => runsOf(feed)).toEqual([3]);
  });

  it("shares decoded audio between rooms until their streams differ", async () => {
    const shared = new SharedDecoding();
    const feeds = [0, 1].map(() => new ServerFeed(format("flac"), clock, shared, () => {}));
    feeds.forEach((feed, room) => {
      const own = (at: number) => flacFrame(at, 16, anySamples(16, room));
      [good(0), good(1), own(2), own(3)].forEach((chunk, at) => feed.push(at * CHUNK_US, chunk, 0));
      feed.prepare(0);
    });
    await expect.poll(() => feeds.map(runsOf)).toEqual([[4], [4]]);
    const [first, second] = feeds.map((feed) => feed.timeline.runs[0]!);
    expect(first!.pieceAt(FRAMES)?.left).toBe(second!.pieceAt(FRAMES)?.left);
    expect(first!.pieceAt(2 * FRAMES)?.left).not.toEqual(second!.pieceAt(2 * FRAMES)?.left);
  });

  it("loses nothing more when the server leaves a chunk out", async () => {
    const onUndecodable = vi.fn();
    const feed = new ServerFeed(format("flac"), clock, new SharedDecoding(), onUndecodable);
    for (const at of [0, 1, 3, 4]) feed.push(at * CHUNK_US, good(at), 0);
    feed.prepare(0);
    await expect.poll(() => runsOf(feed)).toEqual([2, 2]);
    expect(onUndecodable).not.toHaveBeenCalled();
  });

  it("drops what is late", async () => {
    const feed = new ServerFeed(format("flac"), clock, new SharedDecoding(), () => {});
    feed.push(0, good(0), 1_000_000);
    feed.push(1_000_000, good(100), 1_000_000);
    feed.prepare(1_000_000);
    await expect.poll(() => runsOf(feed)).toEqual([1]);
  });
});
