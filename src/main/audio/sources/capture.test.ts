import { afterEach, beforeEach, expect, it, vi } from "vitest";
import type { PulseConnection } from "../../../native/pulse/connection";
import type { RecordOptions } from "../../../native/pulse/record-stream";
import { STEREO } from "../contract/playback";
import { Capture } from "./capture";
import type { Feed } from "./timeline";

const stream = vi.hoisted(() => ({ options: null as RecordOptions | null }));
vi.mock("../../../native/pulse/record-stream", () => ({
  RecordStream: class {
    constructor(_: unknown, options: RecordOptions) {
      stream.options = options;
    }
  },
}));

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

it.each([
  ["begins a new clock after a stop of 60 ms in silence", 0, 2],
  ["keeps its clock through the same in a sound", 0.5, 1],
])("a recording %s", (_, peak, clocks) => {
  const feeds = new Set<Feed>();
  new Capture({} as PulseConnection, {
    kind: "group",
    device: "house.monitor",
    sampleRate: 48_000,
    channels: STEREO,
    onAudio: ({ feed }) => feeds.add(feed),
    onLost: () => {},
  });
  const block = Float32Array.from({ length: 960 }, (_sample, at) => peak * Math.sin(at / 16));
  for (const afterMs of [10, 10, 10, 70, 10, 10]) {
    vi.advanceTimersByTime(afterMs);
    stream.options?.onSamples(block);
  }
  expect(feeds.size).toBe(clocks);
});
