// The output clock, the playhead and the correction policy together, against time that is made up.

import { describe, expect, it } from "vitest";
import { DEFAULT_CORRECTION } from "../../../shared/correction";
import { DeviceClock } from "../device-clock/device-clock";
import { seededRandom } from "../sources/signals.test-support";
import { Playhead } from "./playhead";

const RATE = 48_000;
const BLOCK_FRAMES = 1024;
const AHEAD_FRAMES = 5 * BLOCK_FRAMES;

interface World {
  seconds: number;
  cardPpm?: number;
  serverPpm?: number;
  /** How late a reading is. */
  lateUs?: (random: () => number, seconds: number) => number;
  /** How far the card has slipped. */
  slipUs?: (seconds: number) => number;
  /** The card moves by blocks, as on PipeWire. */
  quantized?: boolean;
  /** When judging begins. */
  settleSeconds?: number;
  /** Judging pauses for these times. */
  excused?: (seconds: number) => boolean;
}

function simulate(world: World, seed = 1) {
  const { cardPpm = 0, serverPpm = 0, settleSeconds = 10 } = world;
  const { lateUs = (random) => 100 + 300 * random() ** 2, slipUs = () => 0 } = world;
  const random = seededRandom(seed);
  const drift = serverPpm / 1e6;
  const server = { drift, toSourceUs: (localUs: number) => 5e9 + localUs * (1 + drift) };
  const heardUs = (frame: number) =>
    1e9 + (frame * 1e6) / RATE / (1 + cardPpm / 1e6) + slipUs(frame / RATE);
  const clock = new DeviceClock(RATE, world.quantized ? { frames: BLOCK_FRAMES } : null);
  const playhead = new Playhead(server);
  const result = { worstUs: 0, fastest: 0, lateResyncs: 0, resyncs: 0, steadyBlocks: 0 };

  for (let block = 1; block * BLOCK_FRAMES < world.seconds * RATE; block++) {
    const frame = block * BLOCK_FRAMES;
    const { losses } = clock;
    if (!clock.steady || block % 8 === 0)
      clock.add(frame, heardUs(frame) + lateUs(random, frame / RATE));
    if (clock.losses > losses) playhead.confirmSlip();
    result.steadyBlocks += Number(clock.steady);
    if (!clock.ready) continue;
    const localUs = clock.localUsAt(frame + AHEAD_FRAMES);
    const next = { frames: BLOCK_FRAMES, sampleRate: RATE, localUs, drift: clock.drift };
    const jumps = Number(playhead.advance(next, DEFAULT_CORRECTION));
    result.fastest = Math.max(result.fastest, Math.abs(playhead.speedChange));
    if (frame > settleSeconds * RATE && !world.excused?.(frame / RATE)) {
      const errorUs = server.toSourceUs(heardUs(frame + AHEAD_FRAMES)) - playhead.sourceUs;
      result.worstUs = Math.max(result.worstUs, Math.abs(errorUs));
      result.lateResyncs += jumps;
    }
    result.resyncs += jumps;
  }
  expect(result.fastest).toBeLessThan(0.005);
  return result;
}

describe.each([1, 2, 3])("with seed %i, a writer", (seed) => {
  it("leaves the speed alone when the clocks agree", () =>
    expect(simulate({ seconds: 600 }, seed)).toMatchObject({ fastest: 0, resyncs: 0 }));

  it.each([100, -100])("holds a card at %i ppm to a server as far the other way", (ppm) => {
    const { worstUs, resyncs } = simulate({ seconds: 1800, cardPpm: ppm, serverPpm: -ppm }, seed);
    expect(worstUs).toBeLessThan(500);
    expect(resyncs).toBe(0);
  });

  it.each([
    [20_000, false],
    [20_000, true],
    [50_000, false],
    [50_000, true],
  ])("stays within 1 ms of readings that jitter by %i µs (quanta: %s)", (jitterUs, quantized) => {
    const lateUs = (random: () => number) => jitterUs * random();
    const result = simulate(
      { seconds: 900, cardPpm: 80, lateUs, quantized, settleSeconds: 30 },
      seed,
    );
    expect(result.worstUs).toBeLessThan(1000);
    expect(result.lateResyncs).toBe(0);
    expect(result.resyncs).toBeLessThanOrEqual(2);
  });

  it("ignores readings that a jump of the wall clock, or a busy second, has spoiled", () => {
    const lateUs = (random: () => number, seconds: number) =>
      seconds % 60 > 59 ? 8000 * random() : random() < 0.002 && seconds > 5 ? -3_600e6 : 100;
    const result = simulate({ seconds: 600, lateUs }, seed);
    expect(result.worstUs).toBeLessThan(300);
    expect(result.resyncs).toBe(0);
  });

  it.each([21_333, -21_333])("skips once when the card slips by %i µs", (stepUs) => {
    const slipUs = (seconds: number) => (seconds > 100 ? stepUs : 0);
    const result = simulate({ seconds: 200, cardPpm: 50, slipUs, settleSeconds: 101.5 }, seed);
    expect(result.worstUs).toBeLessThan(300);
    expect(result.resyncs).toBe(1);
  });

  // As measured in a virtual machine: most are a little late, and one in ten by milliseconds.
  const busyLateUs = (random: () => number) => 300 * random() + 8000 * random() ** 8;
  const BLOCK_US = (BLOCK_FRAMES * 1e6) / RATE;

  it("follows each lost quantum within half a second, and mostly rests", () => {
    const world = {
      seconds: 305,
      cardPpm: 50,
      quantized: true,
      lateUs: busyLateUs,
      slipUs: (seconds: number) => Math.floor(seconds / 20) * BLOCK_US,
      excused: (seconds: number) => (seconds + 0.15) % 20 < 0.65,
    };
    const { worstUs, resyncs, lateResyncs, steadyBlocks } = simulate(world, seed);
    expect(worstUs).toBeLessThan(400);
    expect([resyncs, lateResyncs]).toEqual([15, 0]);
    expect(steadyBlocks * BLOCK_US).toBeGreaterThan(0.8 * 305e6);
  });

  it.each([0.05, 0.3, 0.7, 1.2, 2.5])("notices quanta that are lost %f s after the start", (at) => {
    const slipUs = (seconds: number) => (seconds > at ? 5 * BLOCK_US : 0);
    const world = { seconds: 60, quantized: true, lateUs: busyLateUs, slipUs };
    expect(simulate({ ...world, settleSeconds: at + 0.7 }, seed).worstUs).toBeLessThan(1000);
  });
});
