import { arrivalUsOf } from "./arrivals";
import type { Recording } from "./recording";

export function ticksIn(samples: Float32Array): number[] {
  const isPeak = (sample: number, at: number) =>
    sample > 0.02 && sample >= samples[at - 1]! && sample > samples[at + 1]!;
  return Array.from(samples.keys()).filter((at) => isPeak(samples[at]!, at));
}

/** When each tick of the next `seconds` arrives on the first channel. */
export async function ticksHeardUs(recording: Recording, seconds: number): Promise<number[]> {
  const from = recording.frames;
  const [left] = await recording.take(seconds);
  await recording.take(0.2);
  return ticksIn(left!).map((frame) =>
    arrivalUsOf(from + frame, recording.arrivals, recording.rate),
  );
}

/** How much later each is than the nearest of `dueUs`. Ticks are a second apart. */
export function latenessesMs(heardUs: number[], dueUs: readonly number[]): number[] {
  return heardUs.flatMap((heard) => {
    const due = dueUs.find((one) => Math.abs(heard - one) < 500_000);
    return due === undefined ? [] : (heard - due) / 1000;
  });
}
