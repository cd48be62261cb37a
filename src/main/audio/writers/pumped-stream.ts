// PortAudio cannot take audio back. So the writer's queue is a ring of ours, and a timer moves it
// into the device's own buffer, which is always kept full: what is free there tells the time.

import type { Encoding, Samples } from "../../../native/portaudio/library";
import type { BlockingOutput } from "../../../native/portaudio/output";
import { nowUs } from "../../base/clock";
import { messageOf } from "../../base/errors";
import type { DeviceStream, DeviceStreamOptions } from "./device-stream";
import { encoderFor } from "./encode";
import { FrameRing } from "./frame-ring";

/** The pump wakes this long before the device should move, and then looks every millisecond. */
const EARLY_MS = 2;
/** A device that has not moved for this many periods is looked at only once in each. */
const PATIENT_PERIODS = 2;
/**
 * An underrun ends the stream. Its count of frames no longer tells the time, and some ALSA
 * plug-ins miscount from then on.
 */
export const RAN_DRY = "The computer was too busy to keep it fed";
/** ALSA's pulse plug-in can miss an underrun, and then shows a full buffer for ever. */
const STUCK_US = 1_000_000;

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
  /** Null until the device is open. */
  private output: BlockingOutput | null = null;
  private timer: NodeJS.Timeout | undefined;
  private closed = false;
  private movedUs = nowUs();
  /** When frame 0 was heard, by the earliest reading that is not yet reported. */
  private originUs = Infinity;
  private timingWanted = false;

  constructor(
    opening: Promise<BlockingOutput>,
    private readonly format: PumpFormat,
    private readonly options: DeviceStreamOptions,
    private readonly onClose: () => void,
  ) {
    const { channelCount, periodFrames } = format;
    this.ring = new FrameRing(options.queueFrames + 2 * periodFrames, channelCount);
    this.block = new Float32Array(periodFrames * channelCount);
    this.encode = encoderFor(format.encoding, this.block.length);
    this.usPerFrame = 1e6 / format.sampleRate;
    opening.then(
      (output) => {
        if (this.closed) return output.close();
        this.output = output;
        this.movedUs = nowUs();
        this.tick(output);
      },
      (error: unknown) => this.lose(error),
    );
  }

  get latencyFrames(): number {
    return this.output?.latencyFrames ?? 0;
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
    this.output?.close();
    this.onClose();
  }

  private lose(reason: unknown): void {
    if (this.closed) return;
    this.close();
    this.options.onLost(new Error(messageOf(reason)));
  }

  private tick(output: BlockingOutput): void {
    const periodUs = this.format.periodFrames * this.usPerFrame;
    try {
      const moved = this.pump(output);
      if (this.closed) return;
      const sinceUs = nowUs() - this.movedUs;
      if (!moved && sinceUs > STUCK_US && output.emptyFrames < Infinity) throw new Error(RAN_DRY);
      const patient = sinceUs > PATIENT_PERIODS * periodUs;
      const waitMs = moved ? (periodUs - sinceUs) / 1000 - EARLY_MS : patient ? periodUs / 1000 : 1;
      this.timer = setTimeout(() => this.tick(output), Math.max(1, waitMs));
    } catch (error) {
      this.lose(error);
    }
  }

  /** False if the device has not moved. */
  private pump(output: BlockingOutput): boolean {
    const { ring, options } = this;
    const { periodFrames } = this.format;
    const freeFrames = output.freeFrames();
    if (freeFrames === 0) return false;
    this.movedUs = nowUs();
    if (freeFrames >= output.emptyFrames) throw new Error(RAN_DRY);
    // A buffer that is nearly empty tells no time: ALSA's pulse plug-in shows one as it starts.
    if (freeFrames < output.emptyFrames - periodFrames) {
      const heardFrame = ring.readFrame + freeFrames - output.latencyFrames;
      this.originUs = Math.min(this.originUs, this.movedUs - heardFrame * this.usPerFrame);
    }

    for (let left = freeFrames; left > 0 && !this.closed; left -= periodFrames) {
      if (!this.hand(output, Math.min(left, periodFrames))) throw new Error(RAN_DRY);
      options.onWritable();
    }
    if (this.timingWanted && this.originUs < Infinity && !this.closed) {
      const heardUs = this.originUs + ring.readFrame * this.usPerFrame;
      this.timingWanted = false;
      this.originUs = Infinity;
      options.onTiming(ring.readFrame, heardUs - nowUs());
    }
    return true;
  }

  private hand(output: BlockingOutput, frames: number): boolean {
    const block = this.block.subarray(0, frames * this.format.channelCount);
    this.ring.read(block);
    this.overlay?.(block);
    return output.write(this.encode(block), frames);
  }
}
