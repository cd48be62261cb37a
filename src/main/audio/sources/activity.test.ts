import { describe, expect, it } from "vitest";
import { computerLevel, fadeTowards, musicLevel } from "../mix/ducking";
import { fadeGainAt, NO_FADE } from "../mix/fade";
import { Activity } from "./activity";
import { PeakMeter } from "./peak-meter";
import { sineChunk } from "./signals.test-support";

/** Gives the music's gain at each hundredth of a second. */
function musicUnder(peakAt: (seconds: number) => number, appIsPlayingUntil = Infinity) {
  const activity = new Activity();
  let fade = NO_FADE;
  const gains = Array.from({ length: 1500 }, (_, step) => {
    const localUs = step * 10_000;
    activity.hear(peakAt(step / 100), localUs);
    activity.expire(localUs, step / 100 < appIsPlayingUntil);
    fade = fadeTowards(musicLevel([activity.presence], false), fade, localUs);
    return fadeGainAt(fade, localUs);
  });
  return (...seconds: number[]) => seconds.map((second) => gains[Math.round(second * 100)]);
}

const between =
  (from: number, to: number, peak = 0.3) =>
  (seconds: number) =>
    seconds >= from && seconds < to ? peak : 0;

describe("a server's music", () => {
  it("is lowered at once for a notification, and back soon although the stream stays open", () =>
    expect(musicUnder(between(1, 1.3))(0.99, 1, 1.9, 2.5, 6)).toEqual([1, 0.25, 0.25, 1, 1]));

  it("fades out under a sound of over 3 s, and in again when its app stops", () => {
    const gainsAt = musicUnder(between(1, 8), 8);
    expect(gainsAt(3.9, 5.1, 8.2, 9.4)).toEqual([0.25, 0, 0, 1]);
    expect(gainsAt(4.5, 8.8)).toEqual([expect.closeTo(0.065, 1), expect.closeTo(0.25, 1)]);
  });

  it("stays out through a pause between two tracks", () =>
    expect(musicUnder((at) => between(0, 6)(at) + between(8, 15)(at))(7.9, 8.1)).toEqual([0, 0]));

  it("never fades out under notifications that come every 2 s", () => {
    const gainsAt = musicUnder((seconds) => between(0, 0.3)(seconds % 2));
    expect(gainsAt(10.1, 11.9, 12.1)).toEqual([0.25, 1, 0.25]);
  });

  it.each([0, 6e-5, 5e-4])("takes no notice of a stream that peaks at %f", (peak) =>
    expect(musicUnder(() => peak)(0, 1, 10)).toEqual([1, 1, 1]),
  );

  it("is lowered for an announcement, as this computer's sound is, but only once", () => {
    const levels = [musicLevel([], true), musicLevel(["brief"], true), computerLevel(true)];
    expect([...levels, musicLevel(["lasting"], true)]).toEqual([0.25, 0.25, 0.25, 0]);
  });
});

it("plays a very quiet passage, and not dither", () => {
  const activity = new Activity();
  activity.hear(6e-5, 0);
  expect(activity.isPlaying).toBe(false);
  activity.hear(5e-4, 0);
  expect(activity.isPlaying).toBe(true);
});

it("measures a tone, and not an offset", () => {
  const meter = new PeakMeter(48_000);
  const offset = new Float32Array(48_000).fill(0.1);
  meter.peakOf(offset);
  expect(meter.peakOf(offset)).toBeLessThan(1e-6);
  meter.peakOf(Float32Array.of(Number.NaN));
  expect(meter.peakOf(sineChunk(1000, 48_000, 0, 4800).left)).toBeCloseTo(0.5, 1);
});
