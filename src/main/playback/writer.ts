// A deep queue rides out a busy computer, and a shallow one answers a slider at once. The writer
// has both: it fills deep, and after any change it writes the unplayed part again.

import { nowUs } from "../clock";
import { DeviceClock } from "./device-clock";
import type { DeviceStream, OpenStream } from "./device-stream";
import type { Mixer } from "./mixer";
import { Quantum } from "./quantum";
import { QueuedAudio } from "./queued-audio";
import { MAX_BLOCK_FRAMES } from "./resampler";
import type { Device } from "./route";
import { DEEP_QUEUE_MS, periodFrames } from "./stream";

/** What is queued even if the audio is not known that far, as with this computer's own sound. */
const SHALLOW_QUEUE_MS = 75;
/** A deep queue is topped up by this much at a time. */
const BATCH_MS = 80;
/** Sound servers allow a stream 4 MiB. */
const MAX_QUEUE_BYTES = 3 << 20;
const PERIOD_MS = 20;
/** What the server may take before it has our rewrite. */
const REWRITE_MARGIN_MS = 50;
const REWRITE_INTERVAL_US = 30_000;
const CROSSFADE_MS = 20;
const STEADY_READING_INTERVAL_US = 100_000;
/** After a gap this long, as in sleep, nothing known about the stream can be trusted. */
const MAX_GAP_MS = 1000;

/** Feeds one device through one stream, on time. */
export class Writer {
  playedFrames = 0;
  private readonly stream: DeviceStream;
  private readonly clock: DeviceClock;
  private readonly quantum: Quantum | null;
  private readonly queued: QueuedAudio;
  private readonly capacityFrames: number;
  private nextFrame = 0;
  private reportedLatencyUs = 0;
  private probeTimer: NodeJS.Timeout | undefined;
  private lastReadingUs = 0;
  private lastRewriteUs = 0;

  constructor(
    openStream: OpenStream,
    private readonly device: Device,
    private readonly mixer: Mixer,
    private readonly onLost: (reason: Error) => void,
  ) {
    const channels = device.channels.length;
    const mostFrames = Math.floor(MAX_QUEUE_BYTES / Float32Array.BYTES_PER_ELEMENT / channels);
    this.capacityFrames = Math.min(this.framesIn(DEEP_QUEUE_MS), mostFrames);
    this.queued = new QueuedAudio(
      this.capacityFrames + MAX_BLOCK_FRAMES,
      channels,
      this.framesIn(CROSSFADE_MS),
    );
    this.clock = new DeviceClock(device.sampleRate);
    const period = periodFrames(PERIOD_MS, device.sampleRate);
    this.quantum = device.quantized ? new Quantum(period) : null;
    this.stream = openStream(device, {
      queueFrames: this.capacityFrames,
      periodFrames: period,
      onWritable: () => this.fill(),
      onTiming: (frame, inUs) => this.takeReading(frame, inUs),
      onLost,
    });
    mixer.interrupt();
  }

  /** From the position that the sound server reports to its being heard. */
  get deviceLatencyUs(): number {
    return this.reportedLatencyUs + this.quantumUs;
  }

  close(): void {
    clearTimeout(this.probeTimer);
    this.stream.close();
  }

  private get quantumUs(): number {
    return ((this.quantum?.frames ?? 0) * 1e6) / this.device.sampleRate;
  }

  /** When the next frame to be written is heard. */
  private get nextLocalUs(): number {
    return this.clock.localUsAt(this.nextFrame) + this.quantumUs;
  }

  private framesIn(ms: number): number {
    return Math.round((ms * this.device.sampleRate) / 1000);
  }

  private takeReading(frame: number, inUs: number): void {
    this.playedFrames = frame;
    this.quantum?.add(frame, !this.clock.steady);
    this.clock.add(frame, nowUs() + inUs);
    this.reportedLatencyUs += 0.2 * (Math.max(0, inUs) - this.reportedLatencyUs);
  }

  private askForReading(localUs: number): void {
    const { clock, stream, quantum } = this;
    if (clock.steady && localUs - this.lastReadingUs < STEADY_READING_INTERVAL_US) return;
    this.lastReadingUs = localUs;
    stream.requestTiming();
    if (!quantum || clock.steady) return;
    clearTimeout(this.probeTimer);
    this.probeTimer = setTimeout(() => stream.requestTiming(), quantum.nextProbeDelayMs());
  }

  private fill(): void {
    const { clock, stream, mixer } = this;
    const localUs = nowUs();
    // The server asks for data just after the device has moved: the best moment for a reading.
    this.askForReading(localUs);

    // Below zero, the stream has run on without us and played silence.
    const queuedFrames = this.capacityFrames - stream.writableFrames();
    if (queuedFrames < -this.framesIn(MAX_GAP_MS)) {
      this.close();
      return this.onLost(new Error("Playback was interrupted"));
    }
    let seekFrames = 0;
    if (queuedFrames < 0) {
      seekFrames = this.framesIn(PERIOD_MS) - queuedFrames;
      if (clock.ready) mixer.underruns++;
      mixer.interrupt();
    } else if (clock.ready && localUs - this.lastRewriteUs >= REWRITE_INTERVAL_US) {
      const changed = mixer.takeChangedChannels();
      if (changed.length > 0) {
        seekFrames = -this.rewind(queuedFrames, localUs);
        this.queued.invalidate(changed, this.nextFrame + seekFrames);
      }
    }
    this.nextFrame += seekFrames;
    // A seek reaches the server only with a write.
    const least = seekFrames === 0 ? 0 : this.framesIn(CROSSFADE_MS);
    this.write(Math.max(least, this.framesDue(queuedFrames + seekFrames)), seekFrames);
  }

  /** Gives how far it went back. With too little queued to write again, a change is ramped in instead. */
  private rewind(queuedFrames: number, localUs: number): number {
    // The server's count is stale if we were held up, and the clock's is not.
    const aheadUs = this.nextLocalUs - localUs - this.deviceLatencyUs;
    const frames =
      Math.min(queuedFrames, this.framesIn(aheadUs / 1000)) - this.framesIn(REWRITE_MARGIN_MS);
    if (frames < 2 * this.framesIn(CROSSFADE_MS)) return 0;
    this.lastRewriteUs = localUs;
    this.mixer.rewind(frames, this.device.sampleRate);
    return frames;
  }

  private framesDue(queuedFrames: number): number {
    const least = this.framesIn(SHALLOW_QUEUE_MS) - queuedFrames;
    if (!this.clock.ready) return least;
    const free = this.capacityFrames - queuedFrames;
    if (free < this.framesIn(BATCH_MS)) return least;
    const knownUs = this.mixer.knownUsAfter(this.nextLocalUs);
    return Math.max(least, Math.min(free, this.framesIn(knownUs / 1000)));
  }

  private write(totalFrames: number, seekFrames: number): void {
    const { clock, mixer, queued } = this;
    const { sampleRate } = this.device;
    for (let left = totalFrames, seek = seekFrames; left > 0; seek = 0) {
      const frames = Math.min(left, MAX_BLOCK_FRAMES);
      const localUs = this.nextLocalUs;
      const samples = clock.ready
        ? mixer.render({ frames, sampleRate, localUs, drift: clock.drift })
        : mixer.silence();
      queued.merge(this.nextFrame, samples, frames);
      this.stream.write(samples, frames, seek);
      this.nextFrame += frames;
      left -= frames;
    }
  }
}
