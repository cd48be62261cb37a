// An output whose streams are lost, in time that is made up.

import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { DeviceMix } from "../mix/device-mix";
import { RoomTrack } from "../mix/room-track";
import { kernels } from "../mix/testing/kernels";
import { DeviceSlot } from "./device-slot";
import type { OpenStream } from "./device-stream";

const DEVICE = { key: "", name: "", sampleRate: 48_000, channels: ["l", "r"], quantized: false };
const STEP_MS = 50;

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Each stream plays for the next of `livesMs`, and those after them for good. */
function slotWith(livesMs: number[]) {
  const openStream: OpenStream = (_, options) => {
    let frame = 0;
    const moving = setInterval(() => options.onTiming((frame += 48 * STEP_MS), 0), STEP_MS);
    const lifeMs = livesMs.shift();
    if (lifeMs !== undefined)
      setTimeout(() => options.onLost(new Error("Invalid argument")), lifeMs);
    return {
      writableFrames: () => options.queueFrames / 10,
      requestTiming() {},
      write() {},
      close: () => clearInterval(moving),
    };
  };
  const mixes = { queued: new DeviceMix(2, kernels), live: new DeviceMix(2, kernels) };
  let reported = "";
  const slot: DeviceSlot = new DeviceSlot(openStream, DEVICE, mixes, () => {
    reported = `${slot.problem?.kind ?? "no problem"}, ${slot.isFailing ? "failing" : "playing"}`;
  });
  const [track, liveTrack] = [new RoomTrack(), new RoomTrack()];
  slot.update([{ track, liveTrack, sounding: true, config: { keepAwakeMs: 0 }, checkSupply() {} }]);
  /** What is reported in that time, without repeats. */
  return (durationMs: number): string[] => {
    const seen: string[] = [];
    for (let ms = 0; ms < durationMs; ms += STEP_MS) {
      vi.advanceTimersByTime(STEP_MS);
      if (reported !== seen.at(-1)) seen.push(reported);
    }
    return seen;
  };
}

it("plays again as soon as it has been reopened after one loss", () => {
  const watch = slotWith([1000]);
  watch(950);
  expect(watch(1000)).toEqual(["stalled, failing", "no problem, playing"]);
});

it("is failing for as long as no stream lasts, although each begins to play", () => {
  const watch = slotWith(Array.from({ length: 15 }, () => 700));
  watch(2500);
  expect(watch(9000)).toEqual(["dropouts, failing"]);
  expect(watch(8000)).toEqual(["dropouts, failing", "dropouts, playing", "no problem, playing"]);
});
