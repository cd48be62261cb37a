import { expect, it } from "vitest";
import { roomResponse } from "../../../../e2e/support/acoustics";
import { biquadOf, gainDbAt } from "../../../shared/biquad";
import { correctionOf } from "./fit";
import { readMicrophoneFile } from "./microphone-file";
import { record, type Microphone } from "./testing/rooms";
import { deviationDb, GRID_HZ, SpectrumFinder, SWEEP_TAKE_MS, type Spectrum } from "./spectrum";

const finder = new SpectrumFinder();

function sweep(
  response: Float32Array,
  gain = 0.3,
  microphone: Microphone = { ppm: 200, noise: 0.002 },
) {
  const take = record([{ response, kind: "sweep", leftMs: 1000, delayMs: 80, gain }], microphone);
  return finder.find(take(1000 + SWEEP_TAKE_MS.from, 1000 + SWEEP_TAKE_MS.to));
}

const HERE = roomResponse({
  seed: 1,
  reverb: 0,
  modes: [
    [58, 3],
    [141, 2.5],
    [230, -0.8],
  ],
});
const THERE = roomResponse({
  seed: 2,
  reverb: 0.002,
  modes: [
    [58, 2.4],
    [141, 3],
    [205, -0.7],
  ],
});

it("cuts the resonances of one spot, which helps at another", () => {
  const { filters, deviationDb: deviation } = correctionOf(sweep(HERE) as Spectrum);
  const deepest = filters.toSorted((a, b) => a.gainDb - b.gainDb).slice(0, 2);
  expect(deepest.map(({ hz }) => Math.round(hz / 20)).toSorted((a, b) => a - b)).toEqual([3, 7]);
  expect(deviation.predicted).toBeLessThan(deviation.measured / 2);
  const biquads = filters.map((filter) => biquadOf(filter, 48_000));
  const madeDb = GRID_HZ.map((hz) => gainDbAt(biquads, hz, 48_000));
  expect(Math.max(...madeDb)).toBeLessThan(3.5);
  expect(Math.max(...filters.map(({ hz }) => hz))).toBeLessThanOrEqual(500);

  const { db } = sweep(THERE) as Spectrum;
  expect(deviationDb(db.map((one, at) => one + madeDb[at]!))).toBeLessThan(
    (2 / 3) * deviationDb(db),
  );
});

it("leaves an even room alone, and does not push a loudspeaker below its range", () => {
  expect(correctionOf(sweep(Float32Array.of(1)) as Spectrum).filters).toEqual([]);
  const small = GRID_HZ.map((hz) => -10 * Math.log10(1 + (90 / hz) ** 8));
  const { filters } = correctionOf({ db: small, isClear: small.map(() => true) });
  expect(filters.filter(({ hz, gainDb }) => hz < 75 && gainDb > 0)).toEqual([]);
});

it("refuses a sweep that is silent, in noise or clipped", () => {
  expect([sweep(HERE, 0), sweep(HERE, 0.02, { noise: 0.02 }), sweep(HERE, 10)]).toEqual([
    "unheard",
    "noisy",
    "clipped",
  ]);
});

const POINTS = [
  [10, -4],
  [20, "-.5"],
  [100, 0.5],
  [1000, 0],
  [20_000, 2],
];

it.each([
  ['"Sens Factor =-.8643dB, SERNO: 7"\r\n', "\t", "."],
  ["*1000Hz\t-38.4\n\n", " ", "."],
  ["Frequency,dB,Phase\n", ",", "."],
  ["\ufeff2024 measurement\n", ";", ","],
  ["", "\t", ","],
])(
  "reads a microphone's file that begins with %j, and has columns by %j",
  (heading, between, mark) => {
    const lines = POINTS.map((point) =>
      [...point, 0].map((one) => String(one).replace(".", mark)).join(between),
    );
    expect([5, 20, 60, 30_000].map(readMicrophoneFile(heading + lines.join("\n")))).toEqual([
      -4, -0.5, 0, 2,
    ]);
  },
);

it.each([
  ["Filter 1: ON PK Fc 100 Hz", /no lines of a frequency/],
  ["10 1\n20 90", /Line 2 .* no level/],
  ["10 1\n20 1\n15 1", /Line 3 .* out of order/],
])("refuses the microphone's file %j", (text, why) =>
  expect(() => readMicrophoneFile(text)).toThrow(why),
);
