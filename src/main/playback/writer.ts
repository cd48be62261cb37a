// A deep queue rides out a busy computer, and a shallow one answers a slider at once. The writer
// has both: it fills deep, and after any change it writes the unplayed part again.

import type { PulseConnection } from "../../native/pulse/connection";
import { PlaybackStream } from "../../native/pulse/playback-stream";
import { nowUs } from "../clock";
import { DeviceClock } from "./device-clock";
import type { Mixer } from "./mixer";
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
  /** From the sound server taking a frame to its being heard. */
  deviceLatencyUs = 0;
  playedFrames = 0;
  private readonly stream: PlaybackStream;
  private readonly clock: DeviceClock;
  private readonly queued: QueuedAudio;
  private readonly capacityFrames: number;
  private nextFrame = 0;
  private lastReadingUs = 0;
  private lastRewriteUs = 0;

  constructor(
    connection: PulseConnection,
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
    this.stream = new PlaybackStream(connection, {
      device: device.name,
      title: "Rooms",
      sampleRate: device.sampleRate,
      channels: device.channels,
      queueFrames: this.capacityFrames,
      periodFrames: periodFrames(PERIOD_MS, device.sampleRate),
      onWritable: () => this.fill(),
      onTiming: (frame, inUs) => this.takeReading(frame, inUs),
      onLost,
    });
    mixer.interrupt();
  }

  close(): void {
    this.stream.close();
  }

  private framesIn(ms: number): number {
    return Math.round((ms * this.device.sampleRate) / 1000);
  }

  private takeReading(frame: number, inUs: number): void {
    this.playedFrames = frame;
    this.clock.add(frame, nowUs() + inUs);
    this.deviceLatencyUs += 0.2 * (Math.max(0, inUs) - this.deviceLatencyUs);
  }

  private fill(): void {
    const { clock, stream, mixer } = this;
    // The server asks for data just after the device has moved: the best moment for a reading.
    const localUs = nowUs();
    if (!clock.steady || localUs - this.lastReadingUs >= STEADY_READING_INTERVAL_US) {
      this.lastReadingUs = localUs;
      stream.requestTiming();
    }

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
    this.write(this.framesDue(queuedFrames + seekFrames), seekFrames);
  }

  /** Gives how far it went back. With too little queued to write again, a change is ramped in instead. */
  private rewind(queuedFrames: number, localUs: number): number {
    // The server's count is stale if we were held up, and the clock's is not.
    const aheadUs = this.clock.localUsAt(this.nextFrame) - localUs - this.deviceLatencyUs;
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
    const knownUs = this.mixer.knownUsAfter(this.clock.localUsAt(this.nextFrame));
    return Math.max(least, Math.min(free, this.framesIn(knownUs / 1000)));
  }

  private write(totalFrames: number, seekFrames: number): void {
    const { clock, mixer, queued } = this;
    const { sampleRate } = this.device;
    for (let left = totalFrames, seek = seekFrames; left > 0; seek = 0) {
      const frames = Math.min(left, MAX_BLOCK_FRAMES);
      const localUs = clock.localUsAt(this.nextFrame);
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
