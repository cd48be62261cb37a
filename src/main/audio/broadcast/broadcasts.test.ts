import { expect, it, onTestFinished, vi } from "vitest";
import { kernels } from "../mix/testing/kernels";
import { peakDb, tone } from "../../../../e2e/support/measure";
import { toneInput } from "../server/testing/test-server";
import type { Content } from "./broadcast";
import { Broadcasts } from "./broadcasts";

function listenerOf(content: Content, leadMs: number) {
  const chunks: { localUs: number; payload: Buffer }[] = [];
  return {
    format: { codec: "pcm", sampleRate: 48_000, bitDepth: 16, channels: 2 } as const,
    content,
    leadMs,
    chunks,
    receive: (localUs: number, payload: Buffer) => void chunks.push({ localUs, payload }),
    samples(this: void) {
      const bytes = Buffer.concat(chunks.map(({ payload }) => payload));
      return Float32Array.from(
        { length: bytes.length / 4 },
        (_, at) => bytes.readInt16LE(4 * at) / 2 ** 15,
      );
    },
  };
}

it("encodes once for all who share a sound, and parts and joins them with no seam", () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "hrtime"] });
  onTestFinished(() => void vi.useRealTimers());
  const content = { inputs: [toneInput()], gain: 1, announcement: null };
  const [first, second] = [listenerOf(content, 200), listenerOf(content, 280)];
  const broadcasts = new Broadcasts(kernels, (error) => expect.unreachable(String(error)));
  const run = (ms: number) => {
    broadcasts.arrange([first, second]);
    vi.advanceTimersByTime(ms);
  };
  const areShared = () => first.chunks.at(-1)!.payload === second.chunks.at(-1)!.payload;

  run(500);
  expect(areShared()).toBe(true);
  // Too small a change to be a glitch itself.
  second.content = { ...content, gain: 0.9999 };
  run(500);
  expect(areShared()).toBe(false);
  second.content = content;
  run(4000);
  expect(areShared()).toBe(true);

  for (const { chunks, samples } of [first, second]) {
    expect(chunks.map(({ localUs }) => localUs - chunks[0]!.localUs)).toEqual(
      chunks.map((_, at) => at * 40_000),
    );
    expect(tone(samples().subarray(960), 48_000).glitches).toBe(0);
    expect(peakDb(samples())).toBeCloseTo(-6, 1);
  }
});
