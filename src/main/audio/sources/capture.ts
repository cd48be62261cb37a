import type { PulseConnection } from "../../../native/pulse/connection";
import { RecordStream } from "../../../native/pulse/record-stream";
import { nowUs } from "../../base/clock";
import { APP_THRESHOLDS, type LiveConfig } from "../contract/playback";
import { periodFrames, type SourceClock } from "../contract/stream";
import { DeviceClock } from "../device-clock/device-clock";
import type { Arrival } from "./adaptive-latency";
import { PeakMeter } from "./peak-meter";
import { marginAt } from "./run";
import { Timeline, type Feed } from "./timeline";

const PERIOD_MS = 10;
/** Data that is overdue by this much means that the sink has stopped, and its clock with it. */
const PAUSE_US = 100_000;
/** The same if this thread was held up meanwhile, and the data may only have been waiting for it. */
const STALL_US = 500_000;
const WATCH_MS = 40;
const BURST_US = 3000;
const HIDDEN = { "media.class": "Stream/Input/Audio/Internal", "node.virtual": "true" };

/** What has just been added to a feed. The feed is a new one after each pause. */
export interface Recorded extends Arrival {
  feed: Feed;
  sourceUs: number;
}

export interface CaptureOptions extends Pick<LiveConfig, "kind" | "device" | "sampleRate"> {
  /** One app stream alone, as it is before the sink's volume. */
  sinkInput?: number;
  onAudio(piece: Recorded): void;
  onLost(): void;
}

/** A stretch of recording. Its time is its own count of frames, so its timestamps are exact. */
class Take implements Feed, SourceClock {
  readonly timeline = new Timeline();
  readonly clock = this;
  readonly live = true;
  private readonly device: DeviceClock;
  private readonly meters: [PeakMeter, PeakMeter];
  private frames = 0;
  private lastUs = 0;
  /** Where the pieces begin that came together with the last one. */
  private burstUs = 0;

  constructor(
    private readonly sampleRate: number,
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
    return this.device.deviceUsAt(localUs);
  }

  add(interleaved: Float32Array, localUs: number): Recorded {
    const count = interleaved.length / 2;
    const left = new Float32Array(count);
    const right = new Float32Array(count);
    for (let frame = 0; frame < count; frame++) {
      left[frame] = interleaved[2 * frame]!;
      right[frame] = interleaved[2 * frame + 1]!;
    }
    const sourceUs = this.endUs;
    this.timeline.append(sourceUs, this.sampleRate, { left, right });
    this.takeReading(count, localUs);
    const peak = Math.max(this.meters[0].peakOf(left), this.meters[1].peakOf(right));
    const ageMs = (this.toSourceUs(localUs) - this.burstUs) / 1000;
    return { feed: this, sourceUs, peak, localUs, ageMs };
  }

  end(): void {
    this.timeline.append(this.endUs, this.sampleRate, marginAt(this.sampleRate));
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

/** Records a group's sink or an input, into a timeline with local timestamps. */
export class Capture {
  private readonly stream: RecordStream;
  private take: Take | null = null;
  private lastPeak = 0;
  /** This thread has been seen to run on time since the last data. */
  private wasAwake = false;
  private readonly watch = setTimeout(() => {
    this.wasAwake = nowUs() - this.watchedUs < 2 * WATCH_MS * 1000;
  }, WATCH_MS);
  private watchedUs = 0;

  constructor(connection: PulseConnection, options: CaptureOptions) {
    const { sampleRate } = options;
    const isGroup = options.kind === "group";
    this.stream = new RecordStream(connection, {
      device: options.device,
      sinkInput: options.sinkInput,
      title: isGroup ? "Group" : "Line-in",
      sampleRate,
      channels: ["front-left", "front-right"],
      periodFrames: periodFrames(PERIOD_MS, sampleRate),
      // Or the recording itself would keep the sink running.
      passive: isGroup,
      // PipeWire links a stream of this class, and does not list it: desktops show no microphone icon.
      properties: isGroup && options.sinkInput === undefined ? HIDDEN : {},
      onLost: () => {
        this.close();
        options.onLost();
      },
      onSamples: (samples) => {
        const localUs = nowUs();
        if (!this.take || this.take.overdueUs(localUs) > (this.wasAwake ? PAUSE_US : STALL_US)) {
          this.take = new Take(sampleRate, options.sinkInput !== undefined);
        }
        this.wasAwake = false;
        this.watchedUs = localUs;
        this.watch.refresh();
        const piece = this.take.add(samples, localUs);
        this.lastPeak = piece.peak;
        options.onAudio(piece);
      },
    });
  }

  /** The sink has stopped in the middle of a sound. */
  get wasCutOff(): boolean {
    return (
      this.lastPeak > APP_THRESHOLDS.signalPeak &&
      (this.take?.overdueUs(nowUs()) ?? 0) > 2 * PAUSE_US
    );
  }

  close(): void {
    clearTimeout(this.watch);
    this.stream.close();
    this.take?.end();
    this.take = null;
  }
}
