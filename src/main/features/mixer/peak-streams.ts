import { PulseError } from "../../../native/pulse/library";
import { RecordStream } from "../../../native/pulse/record-stream";
import type { SoundServer } from "../../outputs/sound-server";

/**
 * PipeWire takes the time between peaks as a wish for its buffer size, and the shortest wish wins.
 * 50 ms is beyond its usual maximum. At 40 ms it shrinks the buffer under a player, with a click.
 */
const PEAKS_PER_SECOND = 20;
/** Two, so that none slips between polls that come unevenly. */
const KEPT_PEAKS = 2;
/** With no data for this long, the device or the app has stopped. */
const STALE_MS = 300;
const LINGER_MS = 1000;
const RETRY_MS = 1000;

export interface PeakSource {
  /** Differs whenever the stream must be opened anew. */
  key: string;
  /** A source's name. */
  device: string;
  channels: string[];
  sinkInput?: number;
  /** False for a microphone, which has no level unless it is woken. */
  passive: boolean;
}

class PeakStream {
  private stream: RecordStream | null = null;
  private openedAtMs = -Infinity;
  private recent: number[] = [];
  private heardAtMs = -Infinity;

  constructor(
    private readonly server: SoundServer,
    private readonly source: PeakSource,
  ) {}

  read(): number[] {
    const nowMs = performance.now();
    if (!this.stream && nowMs - this.openedAtMs > RETRY_MS) this.open(nowMs);
    const { length } = this.source.channels;
    const peaks = Array.from({ length }, () => 0);
    if (nowMs - this.heardAtMs > STALE_MS) return peaks;
    for (const [index, sample] of this.recent.entries()) {
      peaks[index % length] = Math.max(peaks[index % length] ?? 0, Math.abs(sample) || 0);
    }
    return peaks;
  }

  close(): void {
    this.stream?.close();
  }

  private open(nowMs: number): void {
    this.openedAtMs = nowMs;
    try {
      this.stream = new RecordStream(this.server.pulse, {
        ...this.source,
        title: "Level meter",
        sampleRate: PEAKS_PER_SECOND,
        periodFrames: 1,
        peaks: true,
        onSamples: (samples) => this.add(samples),
        onLost: () => (this.stream = null),
      });
    } catch (error) {
      if (!(error instanceof PulseError)) throw error;
    }
  }

  private add(samples: Float32Array): void {
    const nowMs = performance.now();
    const earlier = nowMs - this.heardAtMs > STALE_MS ? [] : this.recent;
    this.recent = [...earlier, ...samples].slice(-KEPT_PEAKS * this.source.channels.length);
    this.heardAtMs = nowMs;
  }
}

/** Peak-detecting recordings, each of which exists only while it is being read. */
export class PeakStreams {
  private readonly open = new Map<string, { stream: PeakStream; expiry: NodeJS.Timeout }>();

  private doubtedAtMs = -Infinity;

  constructor(private readonly server: SoundServer) {}

  /** Reads the server again now and then, as a sink that it shows running may have stopped. */
  doubt(): void {
    if (performance.now() - this.doubtedAtMs < RETRY_MS) return;
    this.doubtedAtMs = performance.now();
    void this.server.refresh();
  }

  /** For each channel. Zeros until the first data comes. */
  read(source: PeakSource): number[] {
    const key = `${this.server.session} ${source.key}`;
    const entry = this.open.get(key) ?? {
      stream: new PeakStream(this.server, source),
      expiry: setTimeout(() => this.drop(key), LINGER_MS),
    };
    this.open.set(key, entry);
    entry.expiry.refresh();
    return entry.stream.read();
  }

  close(): void {
    for (const key of this.open.keys()) this.drop(key);
  }

  private drop(key: string): void {
    const entry = this.open.get(key);
    this.open.delete(key);
    clearTimeout(entry?.expiry);
    entry?.stream.close();
  }
}
