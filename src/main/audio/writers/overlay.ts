// This computer's sound comes only just in time, and a server's is known far ahead. So a writer
// queues the one deep, and this adds the other to the front of that queue as it arrives. A stall
// then costs no room its music.

import { nowUs } from "../../base/clock";
import { WRITE_GUARD_MS } from "../contract/group-latency";
import type { DeviceMix } from "../mix/device-mix";
import { MAX_BLOCK_FRAMES } from "../mix/resampler";
import type { QueuedAudio } from "./queued-audio";

const GUARD_US = WRITE_GUARD_MS * 1000;
/** While a recording is late, the mix goes on by this much at a time. */
const STEP_US = 5000;
/** What has been overlaid cannot be taken back, so a change of gain waits for it. */
const MOST_AHEAD_US = 250_000;
const LEAST_FRAMES = 32;

/** What an overlay needs of its writer. */
export interface Queue {
  readonly sampleRate: number;
  readonly channels: number;
  readonly audio: QueuedAudio;
  /** The first frame that is not queued. */
  endFrame(): number;
  drift(): number;
  heardUsOf(frame: number): number;
  /** The sound server has taken every frame that is heard sooner than this from now. */
  deviceLatencyUs(): number;
  overwrite(frame: number, samples: Float32Array, frames: number): void;
  /** Call after overwriting, with the first frame that is to stay as it was queued. */
  keepFrom(frame: number): void;
}

export class Overlay {
  /** The first frame that has not been overlaid. Null while there is nothing to add. */
  nextFrame: number | null = null;
  private deadline: NodeJS.Timeout | undefined;

  constructor(
    private readonly queue: Queue,
    private readonly mix: DeviceMix,
    /** Asks for `advance` to be called. */
    private readonly onDue: () => void,
  ) {
    mix.interrupt();
  }

  /** When the first frame that it could still add to is heard. */
  get freeFromUs(): number {
    const soonestUs = nowUs() + this.queue.deviceLatencyUs() + GUARD_US;
    return Math.max(soonestUs, this.nextFrame === null ? 0 : this.queue.heardUsOf(this.nextFrame));
  }

  /** Adds all that has been recorded. */
  advance(): void {
    const { queue, mix } = this;
    clearTimeout(this.deadline);
    if (!mix.isSounding) return void (this.nextFrame = null);
    const takenUs = nowUs() + queue.deviceLatencyUs();
    if (this.nextFrame === null || queue.heardUsOf(this.nextFrame) < takenUs - GUARD_US) {
      if (this.nextFrame !== null) mix.underruns++;
      mix.interrupt();
      this.nextFrame = this.frameHeardAt(takenUs + GUARD_US);
    }

    const nextUs = queue.heardUsOf(this.nextFrame);
    const dueUs = takenUs + GUARD_US - nextUs;
    const recordedUs = mix.recordedUsAfter(nextUs, dueUs);
    const aheadUs = Number.isFinite(recordedUs) ? recordedUs : dueUs + STEP_US;
    const untilUs = Math.min(nextUs + aheadUs, takenUs + MOST_AHEAD_US);
    const untilFrame = Math.min(this.frameHeardAt(untilUs), queue.endFrame());
    if (untilFrame - this.nextFrame >= LEAST_FRAMES) {
      this.add(this.nextFrame, untilFrame);
      this.nextFrame = untilFrame;
    }
    const leftUs = queue.heardUsOf(this.nextFrame) - takenUs - GUARD_US;
    this.deadline = setTimeout(this.onDue, Math.max(1, leftUs / 1000));
  }

  close(): void {
    clearTimeout(this.deadline);
  }

  private frameHeardAt(localUs: number): number {
    const { queue } = this;
    const usPerFrame = (1e6 * (1 + queue.drift())) / queue.sampleRate;
    return Math.floor((localUs - queue.heardUsOf(0)) / usPerFrame);
  }

  private add(firstFrame: number, untilFrame: number): void {
    const { queue, mix } = this;
    let hasWritten = false;
    for (let frame = firstFrame; frame < untilFrame;) {
      const beneath = queue.audio.stretch(frame, Math.min(untilFrame - frame, MAX_BLOCK_FRAMES));
      const frames = beneath.length / queue.channels;
      const localUs = queue.heardUsOf(frame);
      const block = { frames, sampleRate: queue.sampleRate, localUs, drift: queue.drift() };
      const sum = mix.render(block, beneath);
      // Once a sound has ended the mix runs just ahead of the device, where a write can rewind it.
      if (hasWritten || differs(sum, beneath)) {
        queue.overwrite(frame, sum, frames);
        hasWritten = true;
      }
      frame += frames;
    }
    if (hasWritten) queue.keepFrom(untilFrame);
  }
}

function differs(sum: Float32Array, beneath: Float32Array): boolean {
  for (let at = 0; at < beneath.length; at++) if (sum[at] !== beneath[at]) return true;
  return false;
}
