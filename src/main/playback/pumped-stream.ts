// PortAudio cannot take audio back. So the writer's queue is a ring of ours, and a timer moves it
// into the device's own buffer, which is always kept full: what is free there tells the time.

import type { Encoding, Samples } from "../../native/portaudio/library";
import type { BlockingOutput } from "../../native/portaudio/output";
import { nowUs } from "../clock";
import type { DeviceStream, DeviceStreamOptions } from "./device-stream";
import { encoderFor } from "./encode";
import { FrameRing } from "./frame-ring";

/** The pump wakes this long before the device should move, and then looks every millisecond. */
const EARLY_MS = 2;
/** A device that has not moved for this many periods is looked at only once in each. */
const PATIENT_PERIODS = 2;

export interface PumpFormat {
  sampleRate: number;
  channelCount: number;
  encoding: Encoding;
  periodFrames: number;
}

export class PumpedStream implements DeviceStream {
  /** Mixes something into each block on its way to the device. */
  overlay: ((block: Float32Array) => void) | null = null;
  private readonly ring: FrameRing;
  private readonly block: Float32Array;
  private readonly encode: (floats: Float32Array) => Samples;
  private readonly usPerFrame: number;
  private timer: NodeJS.Timeout;
  private closed = false;
  private movedUs = nowUs();
  /** When frame 0 was heard, by the last reading and by the earliest that is not yet reported. */
  private originUs: number | null = null;
  private bestOriginUs = Infinity;
  private timingWanted = false;
  private fadesIn = false;

  constructor(
    private readonly output: BlockingOutput,
    private readonly format: PumpFormat,
    private readonly options: DeviceStreamOptions,
    private readonly onClose: () => void,
  ) {
    const { channelCount, periodFrames } = format;
    this.ring = new FrameRing(options.queueFrames + 2 * periodFrames, channelCount);
    this.block = new Float32Array(periodFrames * channelCount);
    this.encode = encoderFor(format.encoding, this.block.length);
    this.usPerFrame = 1e6 / format.sampleRate;
    this.timer = setTimeout(this.tick, 0);
  }

  get latencyFrames(): number {
    return this.output.latencyFrames;
  }

  writableFrames(): number {
    return Math.max(0, this.options.queueFrames - this.ring.writeFrame + this.ring.readFrame);
  }

  write(samples: Float32Array, frames: number, seekFrames: number): void {
    this.ring.write(samples, frames, seekFrames);
  }

  requestTiming(): void {
    this.timingWanted = true;
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    clearTimeout(this.timer);
    this.output.close();
    this.onClose();
  }

  lose(reason: Error): void {
    this.close();
    this.options.onLost(reason);
  }

  private readonly tick = (): void => {
    const periodUs = this.format.periodFrames * this.usPerFrame;
    try {
      const moved = this.pump();
      if (this.closed) return;
      const sinceUs = nowUs() - this.movedUs;
      const patient = sinceUs > PATIENT_PERIODS * periodUs;
      const waitMs = moved ? (periodUs - sinceUs) / 1000 - EARLY_MS : patient ? periodUs / 1000 : 1;
      this.timer = setTimeout(this.tick, Math.max(1, waitMs));
    } catch (error) {
      this.lose(error instanceof Error ? error : new Error(String(error)));
    }
  };

  /** False if the device has not moved. */
  private pump(): boolean {
    const { output, ring, options } = this;
    const freeFrames = output.freeFrames();
    if (freeFrames === 0) return false;
    const localUs = (this.movedUs = nowUs());
    if (freeFrames >= output.emptyFrames) this.skipGap(freeFrames);
    // A buffer that is nearly empty tells no time: ALSA's pulse plug-in shows one as it starts.
    else if (freeFrames < output.emptyFrames - this.format.periodFrames) {
      this.originUs =
        localUs + (output.latencyFrames - freeFrames - ring.readFrame) * this.usPerFrame;
      this.bestOriginUs = Math.min(this.bestOriginUs, this.originUs);
    }

    for (let left = freeFrames; left > 0 && !this.closed; left -= this.format.periodFrames) {
      const flowed = this.hand(Math.min(left, this.format.periodFrames));
      if (!flowed) this.skipGap(Math.max(0, left - this.format.periodFrames));
      options.onWritable();
    }
    if (this.timingWanted && this.bestOriginUs < Infinity && !this.closed) {
      const heardUs = this.bestOriginUs + ring.readFrame * this.usPerFrame;
      this.timingWanted = false;
      this.bestOriginUs = Infinity;
      options.onTiming(ring.readFrame, heardUs - nowUs());
    }
    return true;
  }

  private hand(frames: number): boolean {
    const block = this.block.subarray(0, frames * this.format.channelCount);
    this.ring.read(block);
    if (this.fadesIn) for (let at = 0; at < block.length; at++) block[at]! *= at / block.length;
    this.fadesIn = false;
    this.overlay?.(block);
    return this.output.write(this.encode(block), frames);
  }

  /** A device that ran dry has waited for us. The frames that were due meanwhile are passed over. */
  private skipGap(freeFrames: number): void {
    const { ring, originUs } = this;
    if (originUs === null) return;
    const aheadFrames = this.output.latencyFrames - freeFrames;
    const dueFrame = Math.round((nowUs() - originUs) / this.usPerFrame) + aheadFrames;
    ring.readFrame = Math.max(ring.readFrame, dueFrame);
    this.originUs = null;
    this.bestOriginUs = Infinity;
    this.fadesIn = true;
  }
}
