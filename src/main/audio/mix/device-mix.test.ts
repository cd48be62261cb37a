import { describe, expect, it } from "vitest";
import { peakDb, rmsDb, tone } from "../../../../e2e/support/measure";
import { sineChunk } from "../sources/signals.test-support";
import { LOCAL_CLOCK, Timeline } from "../sources/timeline";
import { DeviceMix } from "./device-mix";
import { fadeTowards } from "./ducking";
import { NO_FADE } from "./fade";
import type { Source } from "./layer";
import { kernels } from "./testing/kernels";
import { RoomTrack } from "./room-track";

const RATE = 48_000;
const START_US = 100_000;

/** One room on the left channel of a two-channel device. */
function setUp(serverPpm = 0) {
  const drift = serverPpm / 1e6;
  const timeline = new Timeline();
  const track = new RoomTrack();
  const feed = {
    timeline,
    live: false,
    clock: { drift, toSourceUs: (us: number) => us * (1 + drift) },
  };
  let source: Source = { id: "server", feed, advanceUs: 0, gain: 1 };
  let others: Source[] = [];
  const change = (fields: Partial<Source>) =>
    track.configure(
      [(source = { ...source, ...fields }), ...others],
      [{ side: "left", channel: 0, gain: 1 }],
    );
  const setAdvance = (advanceUs: number) => change({ advanceUs });
  const setGain = (gain: number) => change({ gain });
  change({});
  const mix = new DeviceMix(2, kernels);
  mix.setTracks([track]);
  let played = 0;
  return {
    timeline,
    setAdvance,
    setGain,
    change,
    /** A second source, with a sine of -6 dBFS from 0.5 s on. */
    addSine(hz: number, gain: number) {
      const second = new Timeline();
      second.append(500_000, RATE, sineChunk(hz, RATE, 0, 3 * RATE));
      const its = { timeline: second, live: false, clock: LOCAL_CLOCK };
      others = [{ id: "other", feed: its, advanceUs: 0, gain }];
      change({});
    },
    rewind(seconds: number) {
      mix.rewind(seconds * RATE, RATE);
      played -= seconds * RATE;
    },
    /** In chunks of 1,102 frames with rounded timestamps. */
    feed(hz: number, rate: number, fromSeconds: number, toSeconds: number) {
      for (let frame = fromSeconds * rate; frame < toSeconds * rate; frame += 1102) {
        const chunk = sineChunk(hz, rate, frame, Math.min(1102, toSeconds * rate - frame));
        timeline.append(START_US + Math.round((frame * 1e6) / rate), rate, chunk);
      }
    },
    play(seconds: number): Float32Array {
      const heard = new Float32Array(Math.round(seconds * RATE));
      for (let at = 0; at < heard.length; at += 960, played += 960) {
        const localUs = (played * 1e6) / RATE;
        const output = mix.render({ frames: 960, sampleRate: RATE, localUs, drift: 0 });
        for (let frame = 0; frame < 960; frame++) heard[at + frame] = output[2 * frame]!;
      }
      return heard;
    },
  };
}

function largestStep(samples: Float32Array): number {
  return samples.reduce(
    (most, now, at) => Math.max(most, Math.abs(now - (samples[at - 1] ?? now))),
    0,
  );
}

/** The steepest that a sine of -6 dBFS at 100 Hz gets, with room for a fade. */
const SMOOTH_STEP = 0.012;

describe("the mix of a device", () => {
  it("passes samples untouched and on time when nothing needs correcting", () => {
    const room = setUp();
    room.feed(997, RATE, 0, 2);
    expect(peakDb(room.play(0.1))).toBeLessThan(-150);
    room.play(0.1);
    const expected = sineChunk(997, RATE, 4800, RATE).left;
    expect(room.play(1).findIndex((sample, at) => sample !== expected[at])).toBe(-1);
  });

  it.each([
    [1000, 48_000, 100],
    [10_000, 48_000, -100],
    [10_000, 44_100, 100],
    [20_000, 44_100, 100],
    [20_000, 96_000, 100],
  ])("plays %i Hz from %i Hz at %i ppm flat and clean", (hz, rate, ppm) => {
    const room = setUp(ppm);
    room.feed(hz, rate, 0, 3);
    room.play(0.2);
    const heard = room.play(2);
    expect(tone(heard, RATE).thdnWorstDb).toBeLessThan(-95);
    expect(tone(heard, RATE).frequencyHz / hz - 1).toBeCloseTo(ppm / 1e6, 6);
    expect(rmsDb(heard)).toBeCloseTo(-9.03, 1);
  });

  it.each([
    [0.125, 1],
    [1, 0],
  ])("takes 20 ms or more to go from a gain of %f to %f, in even steps", (from, to) => {
    const room = setUp();
    room.setGain(from);
    // A constant shows the gain itself. A tone would hide a jump that falls on a zero crossing.
    const ones = new Float32Array(2 * RATE).fill(1);
    room.timeline.append(0, RATE, { left: ones, right: ones });
    const before = room.play(0.5).at(-1)!;
    room.setGain(to);
    const gains = Float32Array.of(before, ...room.play(0.1));
    expect([gains[0], gains.at(-1)]).toEqual([from, to]);
    expect(largestStep(gains)).toBeLessThan(Math.abs(to - from) / (0.02 * RATE));
  });

  it("is not heard twice over if a sound that has just begun is put back before its start", () => {
    const room = setUp();
    const ones = new Float32Array(RATE).fill(1);
    room.setGain(0.25);
    room.timeline.append(115_000, RATE, { left: ones, right: ones });
    room.play(0.12);
    room.setAdvance(-6000);
    expect(Math.max(...room.play(0.1))).toBeCloseTo(0.25, 3);
  });

  it("has the room's gain in its first sample", () => {
    const room = setUp();
    room.setGain(0.125);
    room.feed(100, RATE, 0, 2);
    expect(peakDb(room.play(0.5))).toBeLessThan(-24);
  });

  it.each<[string, (room: ReturnType<typeof setUp>) => void]>([
    ["a new delay", ({ setAdvance }) => setAdvance(3000)],
    ["a seek", ({ timeline }) => timeline.clear()],
    ["audio that runs out", ({ timeline }) => timeline.cutFrom(602_500)],
  ])("does not click at %s", (_, disturb) => {
    const room = setUp();
    room.feed(100, RATE, 0.0025, 2);
    room.setAdvance(2500);
    const before = room.play(0.5);
    disturb(room);
    const heard = Float32Array.of(before.at(-1)!, ...room.play(0.5));
    expect(largestStep(heard)).toBeLessThan(SMOOTH_STEP);
  });

  it("renders the same audio again after going back, at the gain that holds now", () => {
    const room = setUp(100);
    room.feed(10_000, RATE, 0, 3);
    const before = room.play(2).subarray(-0.3 * RATE);
    room.setGain(0.5);
    room.rewind(0.3);
    const difference = room.play(0.3).map((sample, at) => 2 * sample - before[at]!);
    expect(peakDb(difference)).toBeLessThan(-100);
  });

  it("adds two sources, each at its own gain", () => {
    const room = setUp();
    room.feed(100, RATE, 0, 3);
    room.addSine(3000, 0.5);
    room.play(0.6);
    const [music, other] = [sineChunk(100, RATE, 24_000, RATE), sineChunk(3000, RATE, 4800, RATE)];
    const error = room.play(1).map((sample, at) => sample - music.left[at]! - other.left[at]! / 2);
    expect(peakDb(error)).toBeLessThan(-120);
  });

  it("turns a sum that is too loud down, and does not cut its peaks off", () => {
    const room = setUp();
    room.feed(100, RATE, 0, 3);
    room.setGain(2);
    room.addSine(100, 2);
    expect(peakDb(room.play(0.6))).toBeLessThanOrEqual(0);
    const heard = room.play(1);
    expect(peakDb(heard)).toBeLessThanOrEqual(0);
    expect(peakDb(heard)).toBeGreaterThan(-0.1);
    // Clipped, this sum has a distortion of -13 dB.
    expect(tone(heard, RATE).thdnWorstDb).toBeLessThan(-45);
  });

  it("goes on with a long fade after going back", () => {
    const room = setUp();
    const ones = new Float32Array(3 * RATE).fill(1);
    room.timeline.append(0, RATE, { left: ones, right: ones });
    room.play(0.5);
    room.change({ fade: fadeTowards(0, NO_FADE, 500_000) });
    const first = room.play(0.6).subarray(-0.3 * RATE);
    room.rewind(0.3);
    const again = room.play(0.3);
    expect(again[0]).toBeCloseTo(0.7 ** 2, 2);
    expect(peakDb(again.map((sample, at) => sample - first[at]!))).toBeLessThan(-40);
    expect(room.play(0.5).at(-1)).toBe(0);
  });

  it.each([
    [48_000, 44_100, 21],
    [44_100, 48_000, 10],
    [44_100, 96_000, -7],
  ])("is clean across a change from %i to %i Hz with %i µs between", (from, to, gapUs) => {
    const room = setUp();
    const partAt = (rate: number, startUs: number) => {
      const step = (2 * Math.PI * 997) / 1e6;
      const left = Float32Array.from(
        { length: rate },
        (_, at) => Math.sin(step * (startUs + (at * 1e6) / rate)) / 2,
      );
      room.timeline.append(startUs, rate, { left, right: left });
    };
    partAt(from, 25_009);
    partAt(to, 1_025_009 + gapUs);
    room.play(0.2);
    expect(tone(room.play(1.6), RATE).thdnWorstDb).toBeLessThan(-75);
  });
});

it("loses no chunk in 24 hours of 1,102 frames at 44.1 kHz with rounded timestamps", () => {
  const timeline = new Timeline();
  const chunk = sineChunk(0, 44_100, 0, 1102);
  const chunks = Math.ceil((24 * 3600 * 44_100) / 1102);
  for (let index = 0; index < chunks; index++) {
    const sourceUs = Math.round((index * 1102 * 1e6) / 44_100);
    timeline.append(sourceUs, 44_100, chunk);
    timeline.dropBefore(sourceUs - 100_000);
  }
  expect(timeline.runs).toMatchObject([{ endFrame: chunks * 1102 }]);
  expect(timeline.runs[0]?.frameAt(24 * 3600e6)).toBeCloseTo(24 * 3600 * 44_100, 1);
});
