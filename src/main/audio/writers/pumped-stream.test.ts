// A card that we lack, in time that is made up.

import { afterEach, beforeEach, expect, it, vi } from "vitest";
import type { BlockingOutput } from "../../../native/portaudio/output";
import { PumpedStream } from "./pumped-stream";

const FORMAT = {
  sampleRate: 48_000,
  channelCount: 1,
  encoding: "float32",
  periodFrames: 1024,
} as const;
const BUFFER = 6144;
const QUEUE = 19_200;

vi.mock("../../base/clock", () => ({ nowUs: () => Date.now() * 1000 }));
beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

/** The card starts at time 0, full of silence, and shows its position in steps. Each sample is its frame. */
function start(stepFrames: number) {
  const handed: number[] = [];
  const errorsUs: number[] = [];
  const output: BlockingOutput = {
    latencyFrames: BUFFER,
    emptyFrames: BUFFER,
    freeFrames: () =>
      Math.min(BUFFER, -handed.length + stepFrames * Math.floor((Date.now() * 48) / stepFrames)),
    write(samples, frames) {
      expect(frames).toBeLessThanOrEqual(output.freeFrames());
      return handed.push(...samples.subarray(0, frames)) > 0;
    },
    close: vi.fn(),
  };
  let nextFrame = 0;
  const onLost = vi.fn();
  const onWritable = (): void => {
    const frames = stream.writableFrames();
    stream.write(
      Float32Array.from({ length: frames }, () => nextFrame++),
      frames,
      0,
    );
    stream.requestTiming();
  };
  const onTiming = (frame: number, inUs: number) =>
    errorsUs.push(Date.now() * 1000 + inUs - (frame + BUFFER) / 0.048);
  const options = { queueFrames: QUEUE, periodFrames: 1024, onWritable, onTiming, onLost };
  const stream = new PumpedStream(Promise.resolve(output), FORMAT, options, () => {});
  onWritable();
  return { handed, errorsUs, output, onLost };
}

it.each([1, 480, 1024, 2048])(
  "feeds and times a card that moves by %i frames",
  async (stepFrames) => {
    const { handed, errorsUs, onLost } = start(stepFrames);
    await vi.advanceTimersByTimeAsync(3000);
    expect(handed.length).toBeGreaterThan(2.9 * 48_000);
    expect(handed.every((sample, frame) => sample === frame)).toBe(true);
    // A reading may be late, and never early.
    expect(Math.min(...errorsUs)).toBeGreaterThan(-1);
    expect(Math.min(...errorsUs)).toBeLessThan(100);
    expect(onLost).not.toHaveBeenCalled();
  },
);

it.each([
  [80, 0],
  [200, 1],
])("after a stall of %i ms, ends %i times", async (stallMs, times) => {
  const { output, onLost } = start(1024);
  await vi.advanceTimersByTimeAsync(500);
  vi.setSystemTime(Date.now() + stallMs);
  await vi.advanceTimersByTimeAsync(500);
  expect(onLost).toHaveBeenCalledTimes(times);
  expect(output.close).toHaveBeenCalledTimes(times);
});

it("ends when the device shows a full buffer for a second", async () => {
  const { output, onLost } = start(1024);
  await vi.advanceTimersByTimeAsync(500);
  output.freeFrames = () => 0;
  await vi.advanceTimersByTimeAsync(900);
  expect(onLost).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(200);
  expect(onLost).toHaveBeenCalledTimes(1);
});
