import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import type { Audio } from "../../e2e/support/recording";
import { loopOf, RATE, type Stereo } from "../signals";
import { secondsOf } from "./blocks";
import { judge } from "./judge";
import { JUDGES } from "./judges";

const MIXED = loopOf("mixed");

function card(rooms: Stereo[], seconds = 2): Audio[] {
  return Array.from({ length: seconds }, (_, second) =>
    rooms.flat().map((samples) => samples.subarray(second * RATE, (second + 1) * RATE)),
  );
}

function both([left, right]: Stereo, change: (samples: Float32Array) => Float32Array): Stereo {
  return [change(left), change(right)];
}

function from(frame: number, signal = MIXED): Stereo {
  return both(signal, (samples) => samples.subarray(frame));
}

function without(frame: number): Stereo {
  return both(MIXED, (samples) => samples.filter((_, index) => index !== frame));
}

describe("skew", () => {
  it("is that of the room furthest from the first", () => {
    const result = JUDGES.skewBetweenRooms(card([from(100), from(100), from(52), from(103)]));
    expect(result.p95Us).toBeCloseTo(1000, 0);
    expect(result.unmatchedPercent).toBe(0);
  });

  it("resolves half a sample", () => {
    const halfEarlier = both(MIXED, (all) => all.map((one, at) => (one + (all[at + 1] ?? 0)) / 2));
    expect(JUDGES.skewBetweenRooms(card([MIXED, halfEarlier])).p95Us).toBeCloseTo(
      1e6 / RATE / 2,
      1,
    );
  });

  it("does not take a silent room for one in sync", () => {
    const silent = both(MIXED, (samples) => samples.map(() => 0));
    expect(() => JUDGES.skewBetweenRooms(card([MIXED, MIXED, silent]))).toThrow("same sound");
    expect(() => JUDGES.skewBetweenRooms(card([silent, silent]))).toThrow("same sound");
  });
});

describe("purity", () => {
  it("finds one lost sample, in its room and its second", () => {
    const rooms = JUDGES.purity(card([MIXED, without(RATE + 1000), MIXED]), [1, 3, 5]);
    expect(rooms.map(({ glitchSeconds }) => glitchSeconds)).toEqual([[], [1], []]);
    expect(rooms[1]).toMatchObject({ windows: 40, glitches: 1, dropouts: 0 });
  });

  it("measures a harmonic at -90 dB, and the signal's own floor far below", () => {
    const [low, high] = loopOf("tones");
    const peak = 0.5 * 10 ** (-90 / 20);
    const impure = low.map((one, at) => one + peak * Math.sin((2 * Math.PI * 2991 * at) / RATE));
    const [first, second] = JUDGES.purity(card([[impure, high]], 1), [0, 1]);
    expect(first?.thdnMedianDb).toBeCloseTo(-90, 1);
    expect(second?.thdnMedianDb).toBeLessThan(-135);
  });
});

describe("flatness", () => {
  const comb = loopOf("comb");

  it("is not moved by where the recording starts", () => {
    expect(JUDGES.flatnessDb(card([from(12_345, comb)]))).toBeLessThan(0.002);
  });

  it("gives a known filter's loss at 20 kHz", () => {
    const dulled = both(comb, (all) =>
      all.map((one, at) => 0.99 * one + 0.01 * (all[at + 1] ?? 0)),
    );
    const omega = (2 * Math.PI * 20_000) / RATE;
    const gain = Math.hypot(0.99 + 0.01 * Math.cos(omega), 0.01 * Math.sin(omega));
    expect(JUDGES.flatnessDb(card([dulled]))).toBeCloseTo(-20 * Math.log10(gain), 3);
  });
});

it("judges just the take's stretch of a file", async () => {
  const folder = mkdtempSync(join(tmpdir(), "roomtone-bench-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "card.raw");
  const channels = [MIXED, MIXED, without(500), without(RATE)].flat();
  const interleaved = (index: number): number => channels[index % 8]![index >> 3]!;
  writeFileSync(
    path,
    Float32Array.from({ length: 16 * RATE }, (_, index) => interleaved(index)),
  );

  const rooms = await judge("purity", { path, fromFrame: 1000, frames: RATE }, [1, 5, 7]);
  expect(rooms.map(({ glitches }) => glitches)).toEqual([0, 0, 1]);
  expect(() => [...secondsOf({ path, fromFrame: 1000, frames: 2 * RATE })]).toThrow("shorter");
});
