import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { firstDifference, peakDb, rmsDb, sineDb } from "../../../../e2e/support/measure";
import { noise } from "../../../../e2e/support/sound-server-playback";
import { FLAT, type Eq, type Filter } from "../../../shared/eq";
import { headroomDb } from "../../../shared/eq-response";
import { LOCAL_CLOCK, Timeline } from "../sources/timeline";
import { DeviceMix } from "./device-mix";
import { kernels } from "./testing/kernels";
import { RoomTrack } from "./room-track";

const RATE = 48_000;
/** The start of a sound is tapered, so each begins with silence. */
const LEAD = 480;

const filter = (type: Filter["type"], hz: number, q: number, gainDb = 0): Filter => ({
  type,
  hz,
  q,
  gainDb,
  enabled: true,
});
/** Low and narrow, as 32 bits get wrong, and one of every type. */
const HARD: Eq = {
  ...FLAT,
  filters: [
    filter("peak", 21.5, 11, -9),
    filter("peak", 27, 12, -16),
    filter("peak", 29, 2, 12),
    filter("peak", 66, 32, 6),
    filter("low-shelf", 105, 0.7, 4),
    filter("high-shelf", 9000, 0.9, -3),
    filter("high-pass", 15, 0.8),
    filter("low-pass", 18_000, 0.6),
    filter("notch", 3000, 30),
    filter("all-pass", 700, 1),
    filter("band-pass", 600, 0.02),
  ],
};
const FFMPEG = {
  peak: "equalizer",
  "low-shelf": "lowshelf",
  "high-shelf": "highshelf",
  "high-pass": "highpass",
  "low-pass": "lowpass",
  notch: "bandreject",
  "all-pass": "allpass",
  "band-pass": "bandpass",
};

function signal(seconds: number, sampleAt: (frame: number) => number): Float32Array {
  return Float32Array.from({ length: seconds * RATE }, (_, frame) =>
    frame < LEAD ? 0 : sampleAt(frame),
  );
}

const sine = (hz: number, peak = 0.5) =>
  signal(4, (frame) => peak * Math.sin((2 * Math.PI * hz * frame) / RATE));
const NOISE = signal(4, noise({ seconds: 4 }).sampleAt);

function setUp(first: Eq | null, left: Float32Array, right = left) {
  const timeline = new Timeline();
  timeline.append(0, RATE, { left, right });
  const feed = { timeline, clock: LOCAL_CLOCK, live: false };
  const [track, mix] = [new RoomTrack(), new DeviceMix(2, kernels)];
  const taps = [
    { side: "left", channel: 0, gain: 1 },
    { side: "right", channel: 1, gain: 1 },
  ] as const;
  const set = (eq: Eq | null) =>
    track.configure([{ id: "one", feed, advanceUs: 0, gain: 1, eq }], taps);
  set(first);
  mix.setTracks([track]);
  const heard = [new Float32Array(left.length), new Float32Array(left.length)] as const;
  let played = 0;
  return {
    heard,
    set,
    end: () => track.configure([], taps),
    isSounding: () => track.isSounding,
    playTo(seconds: number) {
      while (played < seconds * RATE) {
        const frames = Math.min(700 + (played % 1300), seconds * RATE - played);
        const output = mix.render({
          frames,
          sampleRate: RATE,
          localUs: (played * 1e6) / RATE,
          drift: 0,
        });
        for (let frame = 0; frame < frames; frame++, played++)
          [heard[0][played], heard[1][played]] = [output[2 * frame]!, output[2 * frame + 1]!];
      }
      return heard.map((side) => side.subarray(0, played)) as [Float32Array, Float32Array];
    },
    rewind(frames: number) {
      mix.rewind(frames, RATE);
      played -= frames;
    },
  };
}

function errorDb(got: Float32Array, wanted: ArrayLike<number>): number {
  return rmsDb(got.map((sample, at) => sample - wanted[at]!)) - rmsDb(got);
}

/** A click is a kink, which a low tone has none of. */
function largestKink(samples: Float32Array): number {
  return samples
    .subarray(2)
    .reduce(
      (most, sample, at) => Math.max(most, Math.abs(sample - 2 * samples[at + 1]! + samples[at]!)),
      0,
    );
}

it("matches ffmpeg to -120 dB", () => {
  const stages = HARD.filters.map(
    ({ type, hz, q, gainDb }) =>
      `${FFMPEG[type]}=f=${hz}:t=q:w=${q}:r=f64${gainDb ? `:g=${gainDb}` : ""}`,
  );
  const folder = mkdtempSync(join(tmpdir(), "roomtone-eq-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "noise"), NOISE);
  const args = [
    "-nostdin",
    "-v",
    "error",
    "-f",
    "f32le",
    "-ar",
    `${RATE}`,
    "-i",
    join(folder, "noise"),
    "-af",
    stages.join(),
    "-f",
    "f64le",
    "-",
  ];
  const bytes = new Uint8Array(execFileSync("ffmpeg", args, { maxBuffer: 1e7, timeout: 30_000 }));
  const headroom = 10 ** (headroomDb(HARD) / 20);
  const wanted = new Float64Array(bytes.buffer).map((sample) => sample * headroom);
  expect(errorDb(setUp(HARD, NOISE).playTo(3)[0], wanted)).toBeLessThan(-120);
});

it("comes out the same, however often the writer goes back", () => {
  const room = setUp(HARD, NOISE);
  for (let step = 5; step < 30; step++) {
    room.playTo(step / 8 - 0.125);
    room.rewind([20_000, 1921, 9000][step % 3]!);
  }
  expect(firstDifference(room.playTo(3.75)[0], setUp(HARD, NOISE).playTo(3.75)[0])).toBe(-1);
});

it("takes the headroom for its largest boost, and does not clip where phases add up", () => {
  const boosted = { ...FLAT, filters: [filter("peak", 1000, 40, 9), filter("peak", 1010, 40, 9)] };
  expect(
    peakDb(
      setUp(boosted, sine(1005, 0.5))
        .playTo(1)[0]
        .subarray(RATE / 2),
    ),
  ).toBeCloseTo(-6.02, 1);
  const square = signal(4, (frame) => (frame % 480 < 240 ? 1 : -1));
  expect(
    peakDb(setUp({ ...FLAT, filters: [filter("all-pass", 200, 1)] }, square).playTo(1)[0]),
  ).toBeLessThanOrEqual(0);
});

it("fades each change, and once flat again leaves the samples untouched", () => {
  const tone = sine(100);
  const room = setUp(null, tone);
  for (const [step, eq] of [
    HARD,
    { ...FLAT, bassDb: -12 },
    { ...FLAT, filters: [filter("high-pass", 2000, 1)] },
    null,
  ].entries()) {
    room.playTo(0.5 + step / 2);
    room.set(eq);
  }
  const [heard] = room.playTo(3);
  expect(largestKink(heard.subarray(2 * LEAD))).toBeLessThan(0.001);
  expect(sineDb(heard.subarray(1.7 * RATE, 1.8 * RATE), 100)).toBeLessThan(-50);
  expect(firstDifference(heard.subarray(2.25 * RATE), tone.subarray(2.25 * RATE))).toBe(-1);
});

it("lets a resonance fade when its sound ends", () => {
  const room = setUp({ ...FLAT, filters: [filter("peak", 50, 20, 20)] }, sine(50));
  room.playTo(2);
  room.end();
  const [heard] = room.playTo(2.25);
  expect(largestKink(heard.subarray(RATE))).toBeLessThan(0.001);
  expect([peakDb(heard.subarray(-2400)), room.isSounding()]).toEqual([-200, false]);
});

it("has mono, balance and filters for one side", () => {
  const eq = {
    ...FLAT,
    mono: true,
    balance: 50,
    filters: [{ ...filter("notch", 1000, 2), side: "right" as const }],
  };
  const [left, right] = setUp(eq, sine(1000), sine(100))
    .playTo(1)
    .map((side) => side.subarray(-4800));
  expect([sineDb(left!, 1000), sineDb(left!, 100), sineDb(right!, 100)]).toEqual(
    [-18.06, -18.06, -12.05].map((db) => expect.closeTo(db, 1)),
  );
  expect(sineDb(right!, 1000)).toBeLessThan(-80);
});
