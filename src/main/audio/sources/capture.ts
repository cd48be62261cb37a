import type { PulseConnection } from "../../../native/pulse/connection";
import { RecordStream } from "../../../native/pulse/record-stream";
import { nowUs } from "../../base/clock";
import { APP_THRESHOLDS, type LiveConfig } from "../contract/playback";
import { periodFrames } from "../contract/stream";
import { PERIOD_MS, Take, type Recorded } from "./take";

/** Data that is overdue by this much means that the sink has stopped, and its clock with it. */
const PAUSE_US = 100_000;
/** The same if this thread was held up meanwhile, and the data may only have been waiting for it. */
const STALL_US = 500_000;
/**
 * The same in silence, where a new clock costs nothing. PipeWire 0.3 stops for some 60 ms as it links
 * an app, and the old clock would find that out only in the middle of the app's sound.
 */
const SILENT_PAUSE_US = 20_000;
const WATCH_MS = 40;
const HIDDEN = { "media.class": "Stream/Input/Audio/Internal", "node.virtual": "true" };

export interface CaptureOptions extends Pick<
  LiveConfig,
  "kind" | "device" | "sampleRate" | "cutsFrames" | "channels"
> {
  /** One app stream alone, as it is before the sink's volume. */
  sinkInput?: number;
  onAudio(piece: Recorded): void;
  onLost(): void;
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
    const { sampleRate, channels } = options;
    const isGroup = options.kind === "group";
    this.stream = new RecordStream(connection, {
      device: options.device,
      sinkInput: options.sinkInput,
      title: isGroup ? "Group" : "Line-in",
      sampleRate,
      cutsFrames: options.cutsFrames,
      channels: channels.all,
      remix: isGroup,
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
        if (!this.take || this.take.overdueUs(localUs) > this.pauseUs) {
          this.take = new Take(sampleRate, options.kind, options.sinkInput !== undefined);
        }
        this.wasAwake = false;
        this.watchedUs = localUs;
        this.watch.refresh();
        const piece = this.take.add(samples, localUs, channels);
        this.lastPeak = piece.peak;
        options.onAudio(piece);
      },
    });
  }

  private get pauseUs(): number {
    if (!this.wasAwake) return STALL_US;
    return this.lastPeak > APP_THRESHOLDS.signalPeak ? PAUSE_US : SILENT_PAUSE_US;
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
