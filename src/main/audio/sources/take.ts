import { STEREO, type LiveConfig } from "../contract/playback";
import { periodFrames, type SourceClock } from "../contract/stream";
import { DeviceClock } from "../device-clock/device-clock";
import type { Arrival } from "./adaptive-latency";
import { PeakMeter } from "./peak-meter";
import { marginAt } from "./run";
import { Timeline, type Feed } from "./timeline";

export const PERIOD_MS = 10;
const BURST_US = 3000;
/** For this long the clock is still being found, and a group's sound may stay this late to spare it a skip. */
const START = { us: 500_000, mostLateUs: 20_000 };

/** What has just been added to a feed. The feed is a new one after each pause. */
export interface Recorded extends Arrival {
  feed: Feed;
  sourceUs: number;
}

/** A stretch of recording. Its time is its own count of frames, so its timestamps are exact. */
export class Take implements Feed, SourceClock {
  readonly timeline = new Timeline();
  readonly clock = this;
  readonly live = true;
  private readonly device: DeviceClock;
  private readonly meters: [PeakMeter, PeakMeter];
  private frames = 0;
  private lastUs = 0;
  /** Where the pieces begin that came together with the last one. */
  private burstUs = 0;
  /** By how much its clock is left behind the estimate. */
  private lateUs = 0;

  constructor(
    private readonly sampleRate: number,
    private readonly kind: LiveConfig["kind"],
    /** Each block is handed over as it begins, as by PulseAudio. PipeWire does so as it ends. */
    private readonly comesAhead: boolean,
  ) {
    this.device = new DeviceClock(sampleRate, { frames: periodFrames(PERIOD_MS, sampleRate) });
    this.meters = [new PeakMeter(sampleRate), new PeakMeter(sampleRate)];
    const margin = marginAt(sampleRate);
    this.timeline.append((-margin.left.length * 1e6) / sampleRate, sampleRate, margin);
  }

  private get endUs(): number {
    return (this.frames * 1e6) / this.sampleRate;
  }

  get drift(): number {
    return 1 / (1 + this.device.drift) - 1;
  }

  /** For how long its data has been missing, beyond the length of what came last. */
  overdueUs(localUs: number): number {
    return localUs - this.lastUs - (this.endUs - this.burstUs);
  }

  toSourceUs(localUs: number): number {
    return this.device.deviceUsAt(localUs) - this.lateUs;
  }

  add(interleaved: Float32Array, localUs: number, channels = STEREO): Recorded {
    const stride = channels.all.length;
    const count = interleaved.length / stride;
    const left = new Float32Array(count);
    const right = new Float32Array(count);
    for (let frame = 0; frame < count; frame++) {
      left[frame] = interleaved[stride * frame + channels.left]!;
      right[frame] = interleaved[stride * frame + channels.right]!;
    }
    const sourceUs = this.endUs;
    this.timeline.append(sourceUs, this.sampleRate, { left, right });
    const beforeUs = this.toSourceUs(localUs);
    this.takeReading(count, localUs);
    this.keepFirstTiming(this.toSourceUs(localUs) - beforeUs);
    const peak = Math.max(this.meters[0].peakOf(left), this.meters[1].peakOf(right));
    const ageMs = (this.toSourceUs(localUs) - this.burstUs) / 1000;
    return { feed: this, sourceUs, peak, localUs, ageMs };
  }

  end(): void {
    this.timeline.append(this.endUs, this.sampleRate, marginAt(this.sampleRate));
  }

  /**
   * A sound is placed by its first block, which on a busy computer comes late. To make up for that
   * once prompter ones have come would take a skip. An input's times are offered as true, so it does.
   */
  private keepFirstTiming(gainedUs: number): void {
    const isStarting = this.kind === "group" && this.burstUs > 0 && this.endUs < START.us;
    if (isStarting && gainedUs > 0 && this.lateUs + gainedUs <= START.mostLateUs)
      this.lateUs += gainedUs;
  }

  /** A block can come in several pieces. Only one of them tells the time. */
  private takeReading(count: number, localUs: number): void {
    const { device, comesAhead } = this;
    if (localUs - this.lastUs > BURST_US) {
      // Counted as if the block had the usual length. The first is often five times as long.
      if (comesAhead) device.add(this.frames + periodFrames(PERIOD_MS, this.sampleRate), localUs);
      else device.add(this.frames, this.lastUs);
      this.burstUs = this.endUs;
    }
    this.frames += count;
    this.lastUs = localUs;
    if (!comesAhead && (!device.ready || this.burstUs === 0)) device.add(this.frames, localUs);
  }
}
