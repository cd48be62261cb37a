import { describe, expect, it } from "vitest";
import { FLOOR_DB, peakDb, rmsDb, skew, tone } from "./measure";
import { noise, sine, type Signal } from "./sound-server-playback";

const RATE = 48_000;

function render({ seconds, rate, sampleAt }: Signal): Float32Array {
  return Float32Array.from({ length: seconds * rate }, (_, frame) => sampleAt(frame));
}

/** A second of 100 scattered partials, which can be delayed by any fraction of a frame. */
function chord(delayUs: number): Float32Array {
  const random = noise({ seconds: 1, peakDb: 0 }).sampleAt;
  const samples = new Float32Array(RATE);
  for (let partial = 0; partial < 100; partial++) {
    const omega = 2 * Math.PI * (10_000 + 9900 * random(partial));
    const phase = Math.PI * random(1000 + partial);
    for (let frame = 0; frame < RATE; frame++) {
      samples[frame]! += 0.01 * Math.sin(omega * (frame / RATE - delayUs / 1e6) + phase);
    }
  }
  return samples;
}

describe("level", () => {
  it("puts a sine's RMS 3 dB below its peak", () => {
    const samples = render(sine({ seconds: 1, peakDb: -6 }));
    expect(peakDb(samples)).toBeCloseTo(-6, 2);
    expect(rmsDb(samples)).toBeCloseTo(-9.01, 2);
  });

  it("tells silence from no recording", () => {
    expect(peakDb(new Float32Array(10))).toBe(FLOOR_DB);
    expect(() => peakDb(new Float32Array(0))).toThrow("no sound");
  });
});

describe("skew", () => {
  it.each([0, 7, 90, -90, 12_345])("finds a delay of %d µs to within half of one", (delayUs) => {
    const result = skew(chord(0), chord(delayUs), RATE);
    expect(result).toMatchObject({ windows: 4, unmatched: 0 });
    expect(result.signedMedianUs).toBeCloseTo(delayUs, 0);
    expect(result.maxUs).toBeCloseTo(Math.abs(delayUs), 0);
  });

  it("shows a slip in one window in the maximum and not in the median", () => {
    const first = render(noise({ seconds: 2 }));
    const second = first.slice();
    second.set(first.subarray(0, RATE / 4 - 48), 48);
    const result = skew(first, second, RATE);
    expect(result.medianUs).toBeCloseTo(0, 1);
    expect(result.maxUs).toBeCloseTo(1000, 0);
  });

  it("matches neither another noise nor silence", () => {
    const first = render(noise({ seconds: 1 }));
    for (const second of [render(noise({ seconds: 1, seed: 2 })), new Float32Array(RATE)]) {
      expect(skew(first, second, RATE)).toMatchObject({ unmatched: 4, p95Us: NaN });
    }
  });
});

describe("tone", () => {
  it.each([100, 997.1, 10_000, 19_997])("finds a sine of %d Hz clean", (frequencyHz) => {
    const result = tone(render(sine({ seconds: 1, frequencyHz })), RATE);
    expect(result).toMatchObject({ windows: 20, glitches: 0 });
    expect(result.thdnWorstDb).toBeLessThan(-140);
    expect(result.frequencyHz).toBeCloseTo(frequencyHz, 3);
  });

  it("measures a harmonic that is 80 dB down", () => {
    const harmonic = render(sine({ seconds: 1, frequencyHz: 3 * 997, peakDb: -86 }));
    const samples = render(sine({ seconds: 1 })).map((sample, frame) => sample + harmonic[frame]!);
    expect(tone(samples, RATE).thdnMedianDb).toBeCloseTo(-80, 1);
  });

  it("counts one dropped sample as one glitch", () => {
    const samples = render(sine({ seconds: 1.01 })).copyWithin(25_000, 25_001);
    expect(tone(samples, RATE).glitches).toBe(1);
  });

  it("counts silent and constant windows as glitches", () => {
    const samples = render(sine({ seconds: 1 }))
      .fill(0, 0, 4800)
      .fill(0.5, 4800, 7200);
    expect(tone(samples, RATE).glitches).toBe(3);
  });

  it("refuses a recording shorter than one window", () => {
    expect(() => tone(new Float32Array(100), RATE)).toThrow("0.05 s");
  });
});
