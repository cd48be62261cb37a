import type { PulseConnection } from "../../native/pulse/connection";
import { PlaybackStream } from "../../native/pulse/playback-stream";
import { nowUs } from "../clock";
import { DeviceClock } from "./device-clock";
import type { Mixer } from "./mixer";
import { MAX_BLOCK_FRAMES } from "./resampler";
import type { Device } from "./route";

/** Audio queued in the sound server: the longest hiccup we survive, and a slider's lag. */
const QUEUE_MS = 110;
/** The queue while a room plays this computer's sound, which cannot be known any earlier. */
const LIVE_QUEUE_MS = 75;
const PERIOD_MS = 20;
const STEADY_READING_INTERVAL_US = 100_000;
/** After a gap this long, as in sleep, nothing known about the stream can be trusted. */
const MAX_GAP_MS = 1000;

/** Feeds one device through one stream, on time. */
export class Writer {
  live = false;
  /** From the sound server taking a frame to its being heard. */
  deviceLatencyUs = 0;
  playedFrames = 0;
  private readonly stream: PlaybackStream;
  private readonly clock: DeviceClock;
  private readonly silence: Float32Array;
  private nextFrame = 0;
  private lastReadingUs = 0;

  constructor(
    connection: PulseConnection,
    private readonly device: Device,
    private readonly mixer: Mixer,
    private readonly onLost: (reason: Error) => void,
  ) {
    this.clock = new DeviceClock(device.sampleRate);
    this.silence = new Float32Array(MAX_BLOCK_FRAMES * device.channels.length);
    this.stream = new PlaybackStream(connection, {
      device: device.name,
      title: "Rooms",
      sampleRate: device.sampleRate,
      channels: device.channels,
      queueFrames: this.framesIn(QUEUE_MS),
      periodFrames: this.framesIn(PERIOD_MS),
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
    const { clock, stream } = this;
    // The server asks for data just after the device has moved: the best moment for a reading.
    const startUs = nowUs();
    if (!clock.steady || startUs - this.lastReadingUs >= STEADY_READING_INTERVAL_US) {
      this.lastReadingUs = startUs;
      stream.requestTiming();
    }

    const writable = stream.writableFrames();
    // The stream does not wait for us. What it wants beyond a full queue, it has played as silence.
    let missed = clock.ready ? Math.max(0, writable - this.framesIn(QUEUE_MS + PERIOD_MS)) : 0;
    if (missed > this.framesIn(MAX_GAP_MS)) {
      this.close();
      return this.onLost(new Error("Playback was interrupted"));
    }
    if (missed > 0) {
      missed += this.framesIn(2 * PERIOD_MS);
      this.mixer.underruns++;
      this.mixer.interrupt();
      this.nextFrame += missed;
    }

    const heldBack = this.live ? this.framesIn(QUEUE_MS - LIVE_QUEUE_MS) : 0;
    for (let left = writable - missed - heldBack; left > 0; missed = 0) {
      const frames = Math.min(left, MAX_BLOCK_FRAMES);
      stream.write(clock.ready ? this.render(frames) : this.silence, frames, missed);
      this.nextFrame += frames;
      left -= frames;
    }
  }

  private render(frames: number): Float32Array {
    return this.mixer.render({
      frames,
      sampleRate: this.device.sampleRate,
      localUs: this.clock.localUsAt(this.nextFrame),
      drift: this.clock.drift,
    });
  }
}
