import { expect, it } from "vitest";
import { hasDropout } from "./dropouts";

const sineAt = (frame: number) => Math.sin((2 * Math.PI * 997 * frame) / 48_000) / 2;
const fade = (frame: number) => Math.max(0, Math.min(1, (frame - 1000) / 480));

it.each<[string, boolean, (frame: number) => number]>([
  ["a dropped sample", false, (at) => sineAt(at + Number(at > 1000))],
  ["a repeated sample every 10 ms", false, (at) => sineAt(at - Math.floor(at / 480))],
  ["a gap of 1 ms", true, (at) => (at > 1000 && at < 1048 ? 0 : sineAt(at))],
  ["ten dropped samples", true, (at) => sineAt(at + 10 * Number(at > 1000))],
  ["a faded skip", true, (at) => (1 - fade(at)) * sineAt(at) + fade(at) * sineAt(at + 1024)],
  ["silence", true, () => 0],
])("judges %s: dropout %s", (_, isDropout, sampleAt) => {
  const window = Float32Array.from({ length: 2400 }, (__, frame) => sampleAt(frame));
  expect(hasDropout(window, 997, 48_000)).toBe(isDropout);
});
