import { expect, it } from "vitest";
import { QueuedAudio } from "./queued-audio";

it("fades a changed channel over, and leaves the other as it was until the queue's old end", () => {
  const queued = new QueuedAudio(12, 2, 4);
  const write = (firstFrame: number, frames: number, value: number): number[][] => {
    const samples = new Float32Array(2 * frames).fill(value);
    queued.merge(firstFrame, samples, frames);
    return [0, 1].map((channel) => Array.from(samples.filter((_, at) => at % 2 === channel)));
  };
  write(0, 8, 8);
  write(8, 8, 8);
  queued.invalidate([0], 10);
  expect(write(10, 8, 0)).toEqual([
    [8, 6, 4, 2, 0, 0, 0, 0],
    [8, 8, 8, 8, 8, 8, 0, 0],
  ]);
});
