// A writer on a computer that holds it up at random, in time that is made up.

import { expect, it, vi } from "vitest";
import { DeviceMix } from "../mix/device-mix";
import { kernels } from "../mix/testing/kernels";
import { RoomTrack } from "../mix/room-track";
import { seededRandom } from "../sources/signals.test-support";
import { Timeline } from "../sources/timeline";
import type { DeviceStreamOptions, OpenStream } from "./device-stream";
import { Writer } from "./writer";

const RATE = 48_000;
const PERIOD = 1024;
const SECONDS = 20;

const server = vi.hoisted(() => ({
  options: null as unknown as DeviceStreamOptions,
  heard: new Float32Array(),
  readFrame: 0,
  writeFrame: 0,
  /** The read position as the writer was last told it. */
  toldFrame: 0,
}));

vi.mock("../../base/clock", () => ({ nowUs: () => (server.readFrame * 1e6) / 48_000 }));

const openStream: OpenStream = (_, options) => {
  server.options = options;
  return {
    writableFrames: () => options.queueFrames - server.writeFrame + server.toldFrame,
    requestTiming: () => options.onTiming(server.readFrame, 0),
    write(samples, frames, seekFrames) {
      server.writeFrame += seekFrames;
      for (let frame = 0; frame < frames; frame++, server.writeFrame++) {
        if (server.writeFrame >= server.readFrame)
          server.heard[server.writeFrame] = samples[2 * frame]!;
      }
    },
    close: () => expect.fail("The writer gave up"),
  };
};

/** Plays a ramp, whose every sample says when it is due, while another room keeps changing. */
function play(seed: number, longestStallMs: number, live: boolean) {
  const heard = new Float32Array(SECONDS * RATE);
  Object.assign(server, { heard, readFrame: 0, writeFrame: 0, toldFrame: 0 });
  const due = Float32Array.from(heard, (_, frame) => frame / heard.length);
  const timeline = new Timeline();
  timeline.append(0, RATE, { left: due, right: due });
  const clock = { drift: 0, toSourceUs: (localUs: number) => localUs };
  const [room, other] = [new RoomTrack(), new RoomTrack()];
  const source = { id: "server", feed: { timeline, clock, live: false }, advanceUs: 0, gain: 1 };
  room.configure([source], [{ side: "left", channel: 0, gain: 1 }]);
  const mix = new DeviceMix(2, kernels);
  mix.setTracks([room, other]);
  const device = { key: "", name: "", sampleRate: RATE, channels: ["l", "r"], quantized: false };
  new Writer(openStream, device, { queued: mix, live: new DeviceMix(2, kernels) }, (reason) =>
    expect.fail(reason.message),
  );

  const random = seededRandom(seed);
  while (server.readFrame < heard.length) {
    const disturbed = server.readFrame > 2 * RATE && server.readFrame < (SECONDS - 3) * RATE;
    server.toldFrame = server.readFrame;
    if (disturbed && random() < 0.1) {
      server.readFrame += PERIOD * Math.floor((random() * longestStallMs * 48) / PERIOD);
    }
    if (disturbed && random() < 0.3) {
      const feed = random() < 0.5 ? { timeline, clock, live } : null;
      const taps = [{ side: "right", channel: 1, gain: 1 }] as const;
      other.configure([{ ...source, feed, gain: random() }], taps);
    }
    server.options.onWritable();
    server.toldFrame = server.readFrame;
    server.options.onWritable();
    server.readFrame += PERIOD;
  }
  const isWrong = (fromSeconds: number) =>
    heard.some(
      (sample, at) => at > fromSeconds * RATE && at < (SECONDS - 1) * RATE && sample !== due[at],
    );
  return { isWrong, underruns: mix.underruns };
}

it.each([1, 2, 3])("plays every sample through stalls of 100 ms and rewrites (seed %i)", (seed) => {
  const { isWrong, underruns } = play(seed, 100, false);
  expect([isWrong(1), underruns]).toEqual([false, 0]);
});

it.each([1, 2, 3])("is on time again after stalls that outlast its queue (seed %i)", (seed) => {
  const { isWrong, underruns } = play(seed, 500, true);
  expect(underruns).toBeGreaterThan(0);
  expect(isWrong(SECONDS - 2)).toBe(false);
});
