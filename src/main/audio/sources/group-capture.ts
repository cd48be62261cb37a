import type { PulseConnection } from "../../../native/pulse/connection";
import { RecordStream } from "../../../native/pulse/record-stream";
import { nowUs } from "../../base/clock";
import { periodFrames, type SourceClock } from "../contract/stream";
import { DeviceClock } from "../device-clock/device-clock";
import { Timeline, type Feed } from "./timeline";

const PERIOD_MS = 10;
/** A longer pause in the data means that the sink has stopped, and its clock with it. */
const PAUSE_US = 100_000;
const BURST_US = 3000;

export interface CaptureOptions {
  monitor: string;
  sampleRate: number;
  /** One app stream alone, as it is before the sink's volume. */
  sinkInput?: number;
  /** `feed` is a new one after each pause. */
  onAudio(feed: Feed, audible: boolean): void;
  onLost(): void;
}

/** A stretch of recording. Its time is its own count of frames, so its timestamps are exact. */
class Take implements Feed, SourceClock {
  readonly timeline = new Timeline();
  readonly clock = this;
  readonly live = true;
  private readonly device: DeviceClock;
  private frames = 0;
  private lastUs = 0;

  constructor(private readonly sampleRate: number) {
    this.device = new DeviceClock(sampleRate, { frames: periodFrames(PERIOD_MS, sampleRate) });
  }

  get drift(): number {
    return 1 / (1 + this.device.drift) - 1;
  }

  toSourceUs(localUs: number): number {
    return this.device.deviceUsAt(localUs);
  }

  /** Returns whether there is any sound in it. */
  add(interleaved: Float32Array, localUs: number): boolean {
    const count = interleaved.length / 2;
    const left = new Float32Array(count);
    const right = new Float32Array(count);
    for (let frame = 0; frame < count; frame++) {
      left[frame] = interleaved[2 * frame]!;
      right[frame] = interleaved[2 * frame + 1]!;
    }
    this.timeline.append((this.frames * 1e6) / this.sampleRate, this.sampleRate, { left, right });
    // A quantum can come in several pieces. All but the last would seem late, and hide a real slip.
    if (localUs - this.lastUs > BURST_US) this.device.add(this.frames, this.lastUs);
    this.frames += count;
    this.lastUs = localUs;
    if (!this.device.ready) this.device.add(this.frames, localUs);
    return interleaved.some((sample) => sample !== 0);
  }
}

/** Records what apps play to a group's sink, into a timeline with local timestamps. */
export class GroupCapture {
  private readonly stream: RecordStream;
  private take: Take | null = null;
  private lastDataUs = 0;

  constructor(connection: PulseConnection, options: CaptureOptions) {
    const { sampleRate } = options;
    this.stream = new RecordStream(connection, {
      device: options.monitor,
      sinkInput: options.sinkInput,
      title: "Group",
      sampleRate,
      channels: ["front-left", "front-right"],
      periodFrames: periodFrames(PERIOD_MS, sampleRate),
      // Or the recording itself would keep the sink running.
      passive: true,
      properties: { "node.virtual": "true" },
      onLost: () => options.onLost(),
      onSamples: (samples) => {
        const localUs = nowUs();
        if (!this.take || localUs - this.lastDataUs > PAUSE_US) this.take = new Take(sampleRate);
        this.lastDataUs = localUs;
        options.onAudio(this.take, this.take.add(samples, localUs));
      },
    });
  }

  close(): void {
    this.stream.close();
  }
}
