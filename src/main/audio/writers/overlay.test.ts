// From a group's recording to a device's queue, on simulated time.

import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import type { PulseConnection } from "../../../native/pulse/connection";
import type { SinkInput } from "../../../native/pulse/introspect";
import type { RecordOptions } from "../../../native/pulse/record-stream";
import { nowUs } from "../../base/clock";
import { APP_THRESHOLDS, STEREO, type LiveConfig } from "../contract/playback";
import { DeviceMix } from "../mix/device-mix";
import { liveSources } from "../mix/live-sources";
import { RoomTrack } from "../mix/room-track";
import { kernels } from "../mix/testing/kernels";
import { LiveInput } from "../sources/live-input";
import { seededRandom } from "../sources/signals.test-support";
import { Overlay } from "./overlay";
import { QueuedAudio } from "./queued-audio";

const recordings = vi.hoisted(() => new Map<number | undefined, RecordOptions>());
vi.mock("../../../native/pulse/record-stream", () => ({
  RecordStream: class {
    constructor(_: unknown, options: RecordOptions) {
      recordings.set(options.sinkInput, options);
    }
    close() {}
  },
}));

const [RATE, BLOCK_FRAMES, BLOCK_MS] = [48_000, 480, 10];
const HEARD_FRAMES = 12 * RATE;
const LEVEL = 0.25;

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function setUp(perApp: boolean, whenReady?: () => Promise<void>) {
  let startUs = nowUs();
  const heard = new Float32Array(HEARD_FRAMES);
  const [track, mix] = [new RoomTrack(), new DeviceMix(1, kernels)];
  mix.setTracks([track]);
  const overlay: Overlay = new Overlay(
    {
      sampleRate: RATE,
      channels: 1,
      audio: new QueuedAudio(HEARD_FRAMES, 1, 0),
      endFrame: () => HEARD_FRAMES,
      drift: () => 0,
      heardUsOf: (frame) => startUs + (frame * 1e6) / RATE,
      deviceLatencyUs: () => 20_000,
      overwrite: (frame, samples, frames) => heard.set(samples.subarray(0, frames), frame),
      keepFrom: () => {},
    },
    mix,
    () => overlay.advance(),
  );
  const config = { id: "house", kind: "group", sampleRate: RATE, thresholds: APP_THRESHOLDS };
  const input: LiveInput = new LiveInput(
    { ...config, channels: STEREO, index: 0, perApp } as LiveConfig,
    {
      connection: {} as PulseConnection,
      whenReady: async () => (await whenReady?.(), overlay.freeFromUs),
      onAudio: () => overlay.advance(),
      onChange: arrange,
    },
  );
  function arrange(): void {
    const sources = liveSources(input, { gain: 1 }, (sound) => -input.latencyOf(sound));
    track.configure(sources, [{ side: "right", channel: 0, gain: 1 }]);
    overlay.advance();
  }
  const apps = [1, 2].map((index) => ({ index, sink: 0, corked: false, properties: {} }));
  input.follow(apps as SinkInput[]);

  /** A tone on the left makes it a sound. The room hears the right, where a level shows each copy. */
  function deliver(app = 1, level = LEVEL): void {
    const samples = Float32Array.from({ length: 2 * BLOCK_FRAMES }, (_, at) =>
      at % 2 ? level : Math.sin((at * Math.PI) / 48) / 2,
    );
    recordings.get(perApp ? app : undefined)!.onSamples(samples);
  }
  const wait = (ms: number) => vi.advanceTimersByTimeAsync(ms);
  return {
    wait,
    deliver,
    correctOutputClock: (ms: number) => void (startUs += ms * 1000),
    slowOutputTo: (ms: number) => {
      input.setListeners(0, ms, 0);
      arrange();
    },
    play: async (ms: number, app?: number, level?: number) => {
      for (let left = ms; left > 0; left -= BLOCK_MS) {
        await wait(BLOCK_MS);
        deliver(app, level);
      }
    },
    /** Nothing comes for a while, and then this much in a rush, with these gaps between its blocks. */
    holdUp: async (ms: number, keptMs: number, gapMs: () => number) => {
      await wait(ms);
      for (let left = keptMs; left > 0; left -= BLOCK_MS) {
        deliver();
        const gap = gapMs();
        if (gap > 0) await wait(gap);
      }
    },
    end: async () => {
      await wait(1500);
      input.close();
      overlay.close();
      const msAt = (level: number) =>
        (heard.filter((sample) => Math.abs(sample - level) < 0.01).length * 1000) / RATE;
      return { peak: heard.reduce((most, sample) => Math.max(most, sample)), msAt, heard };
    },
  };
}

describe.each([
  ["PulseAudio", true],
  ["PipeWire", false],
])("a group's sound, recorded as on %s", (_, perApp) => {
  it("does not play again what came before a pause, when the latency grows after it", async () => {
    const { play, wait, slowOutputTo, end } = setUp(perApp);
    await play(300, 1, 0.1);
    await wait(110);
    await play(20);
    slowOutputTo(200);
    await play(300);
    const { peak, msAt } = await end();
    expect(peak).toBeCloseTo(LEVEL, 2);
    expect(Math.abs(msAt(0.1) - 300)).toBeLessThan(5);
  });

  it("keeps the order of sounds that wait for the same outputs", async () => {
    const waiting: (() => void)[] = [];
    const { play, wait, end } = setUp(perApp, () => new Promise((go) => waiting.push(go)));
    await play(100, 1, 0.1);
    await wait(200);
    await play(100);
    expect(waiting).toHaveLength(2);
    for (const go of waiting.toReversed()) go();
    const { msAt } = await end();
    for (const level of [0.1, LEVEL]) expect(Math.abs(msAt(level) - 100)).toBeLessThan(5);
  });

  it.each([-2, -5, 2])("has no gap when the output's clock is corrected by %i ms", async (ms) => {
    const { play, correctOutputClock, end } = setUp(perApp);
    await play(300);
    correctOutputClock(ms);
    await play(700);
    const { heard } = await end();
    expect(Math.min(...heard.subarray(0.2 * RATE, 0.9 * RATE))).toBeCloseTo(LEVEL, 2);
  });

  it("is never heard over itself, however its recording is held up", async () => {
    const doubled: number[] = [];
    for (let seed = 1; seed <= 40; seed++) {
      const random = seededRandom(seed);
      const upTo = (ms: number) => BLOCK_MS * Math.ceil((random() * ms) / BLOCK_MS);
      const { play, holdUp, end } = setUp(perApp);
      for (let turn = 0; turn < 12; turn++) {
        await play(upTo(random() < 0.5 ? 50 : 400));
        const ms = upTo(400);
        await holdUp(ms, random() < 0.5 ? ms : upTo(ms), () => Math.floor(random() ** 4 * 5));
      }
      const { peak } = await end();
      expect(peak).toBeGreaterThan(0.99 * LEVEL);
      if (peak > 1.02 * LEVEL) doubled.push(seed);
    }
    expect(doubled).toEqual([]);
  }, 60_000);
});

it("two apps that are recorded apart are both heard whole", async () => {
  const { wait, deliver, end } = setUp(true);
  for (let block = 0; block < 60; block++) {
    await wait(BLOCK_MS);
    deliver(1, 0.1);
    if (block >= 20 && block < 40) deliver(2);
  }
  const { msAt } = await end();
  expect(Math.abs(msAt(0.1 + LEVEL) - 200)).toBeLessThan(5);
  expect(Math.abs(msAt(0.1) - 400)).toBeLessThan(10);
});
