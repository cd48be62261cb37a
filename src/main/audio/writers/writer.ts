// A deep queue rides out a busy computer, and a shallow one answers a slider at once. The writer
// has both: it fills deep, and after any change it writes the unplayed part again.

import { nowUs } from "../../base/clock";
import { messageOf } from "../../base/errors";
import type { Device } from "../contract/route";
import { DEEP_QUEUE_MS, periodFrames } from "../contract/stream";
import { DeviceClock } from "../device-clock/device-clock";
import { Quantum } from "../device-clock/quantum";
import type { DeviceMix } from "../mix/device-mix";
import { MAX_BLOCK_FRAMES } from "../mix/resampler";
import type { DeviceStream, OpenStream } from "./device-stream";
import { Overlay } from "./overlay";
import { QueuedAudio } from "./queued-audio";

/** What is queued even if the audio is not known that far, as with clicks. */
const SHALLOW_QUEUE_MS = 75;
/**
 * With more than this queued, the sound server does not wake the writer. The queue is kept below it
 * just after a change, and while the device's clock is not steady.
 */
const WAKE_QUEUE_MS = 300;
const CALM_AFTER_US = 500_000;
/** A deep queue is topped up by at least this much at a time. */
const BATCH_MS = 80;
/** Sound servers allow a stream 4 MiB. */
const MAX_QUEUE_BYTES = 3 << 20;
const PERIOD_MS = 20;
/** How much the sound server may play between our deciding on a rewrite and its arrival. */
const REWRITE_MARGIN_MS = 50;
const REWRITE_INTERVAL_US = 30_000;
const CROSSFADE_MS = 20;
const STEADY_READING_INTERVAL_US = 100_000;
/** After a gap this long, as in sleep, nothing known about the stream can be trusted. */
const MAX_GAP_MS = 1000;
/** Until the clock is ready, readings follow each other this closely, to find the quantum. */
const FIRST_PROBES_MS = 2;
const LATENCY_READINGS = 4;

/** A device's rooms in two mixes: of what is known ahead, and of what is being recorded. */
export interface Mixes {
  queued: DeviceMix;
  live: DeviceMix;
}

/** Feeds one device through one stream, on time. */
export class Writer {
  playedFrames = 0;
  /** Those that the sound server has told of, once the stream had begun. */
  reportedUnderruns = 0;
  private readonly stream: DeviceStream;
  private readonly clock: DeviceClock;
  private readonly quantum: Quantum | null;
  private readonly queued: QueuedAudio;
  private readonly mix: DeviceMix;
  private readonly overlay: Overlay;
  private readonly capacityFrames: number;
  private readonly wakeFrames: number;
  private nextFrame = 0;
  private resting = false;
  private knownLosses = 0;
  private reportedLatenciesUs: number[] = [];
  private probeTimer: NodeJS.Timeout | undefined;
  private lastReadingUs = 0;
  private lastRewriteUs = 0;

  constructor(
    openStream: OpenStream,
    private readonly device: Device,
    mixes: Mixes,
    private readonly onLost: (reason: Error) => void,
  ) {
    this.mix = mixes.queued;
    const channels = device.channels.length;
    const mostFrames = Math.floor(MAX_QUEUE_BYTES / Float32Array.BYTES_PER_ELEMENT / channels);
    this.capacityFrames = Math.min(this.framesIn(DEEP_QUEUE_MS), mostFrames);
    this.wakeFrames = Math.min(this.framesIn(WAKE_QUEUE_MS), mostFrames);
    this.queued = new QueuedAudio(
      this.capacityFrames + MAX_BLOCK_FRAMES,
      channels,
      this.framesIn(CROSSFADE_MS),
    );
    const period = periodFrames(PERIOD_MS, device.sampleRate);
    this.quantum = device.quantized ? new Quantum(period) : null;
    this.clock = new DeviceClock(device.sampleRate, this.quantum);
    this.stream = openStream(device, {
      queueFrames: this.capacityFrames,
      wakeFrames: this.wakeFrames,
      periodFrames: period,
      onWritable: () => this.takeRequest(),
      onUnderrun: () => (this.reportedUnderruns += Number(this.clock.ready)),
      onTiming: (frame, inUs) => this.takeReading(frame, inUs),
      onLost,
    });
    this.mix.interrupt();
    this.overlay = new Overlay(
      {
        sampleRate: device.sampleRate,
        channels,
        audio: this.queued,
        endFrame: () => this.nextFrame,
        drift: () => this.clock.drift,
        heardUsOf: (frame) => this.clock.localUsAt(frame) + this.quantumUs,
        deviceLatencyUs: () => this.deviceLatencyUs,
        overwrite: (frame, samples, frames) => this.overwrite(frame, samples, frames),
        keepFrom: (frame) => this.keepFrom(frame),
      },
      mixes.live,
      () => this.addRecorded(),
    );
  }

  /** From the position that the sound server reports to its being heard. */
  get deviceLatencyUs(): number {
    return Math.max(0, ...this.reportedLatenciesUs) + this.quantumUs;
  }

  /** When the first frame is heard that a new sound could have. Null until that is known. */
  freeFromUs(mix: keyof Mixes): number | null {
    if (!this.clock.ready) return null;
    if (mix === "live") return this.overlay.freeFromUs;
    return this.mix.changed ? null : this.nextLocalUs;
  }

  /** Call when a recording has grown. */
  addRecorded(): void {
    if (!this.clock.ready) return;
    try {
      this.overlay.advance();
    } catch (error) {
      this.lose(error);
    }
  }

  /** Call when the mix may have changed. A resting writer first has to learn where the stream is. */
  noticeChanges(): void {
    if (this.resting && this.mix.changed) this.stream.requestTiming();
    this.addRecorded();
  }

  close(): void {
    clearTimeout(this.probeTimer);
    this.overlay.close();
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
    this.quantum?.add(frame, nowUs(), !this.clock.steady);
    this.clock.add(frame, nowUs() + inUs);
    this.reportedLatenciesUs = [...this.reportedLatenciesUs, inUs].slice(-LATENCY_READINGS);
    if (this.quantum && !this.clock.ready && frame > 0) this.probeIn(FIRST_PROBES_MS);
    this.fill();
  }

  /** The server asks for data just after the device has moved: the best moment for a reading. */
  private takeRequest(): void {
    const { clock, stream, quantum } = this;
    const localUs = nowUs();
    const isDue = this.resting || localUs - this.lastReadingUs >= STEADY_READING_INTERVAL_US;
    if (isDue || !clock.steady) {
      this.lastReadingUs = localUs;
      stream.requestTiming();
    }
    if (quantum && !clock.steady) this.probeIn(quantum.nextProbeDelayMs());
    this.fill();
  }

  private probeIn(delayMs: number): void {
    clearTimeout(this.probeTimer);
    this.probeTimer = setTimeout(() => this.stream.requestTiming(), delayMs);
  }

  private fill(): void {
    try {
      this.topUp();
    } catch (error) {
      this.lose(error);
      throw error;
    }
  }

  /** What is queued is no longer known. */
  private lose(error: unknown): void {
    this.close();
    this.onLost(new Error(messageOf(error)));
  }

  private topUp(): void {
    const { clock, stream } = this;
    const localUs = nowUs();
    // Below zero, the stream has run on without us and played silence.
    const queuedFrames = this.capacityFrames - stream.writableFrames();
    if (queuedFrames < -this.framesIn(MAX_GAP_MS)) {
      this.close();
      return this.onLost(new Error("Playback was interrupted"));
    }
    if (queuedFrames < 0) return this.recover(-queuedFrames, localUs);

    const mayRewrite = clock.ready && localUs - this.lastRewriteUs >= REWRITE_INTERVAL_US;
    const backFrames = mayRewrite ? this.takeChanges(queuedFrames, localUs) : 0;
    this.nextFrame -= backFrames;
    // A seek reaches the server only with a write.
    const least = backFrames === 0 ? 0 : this.framesIn(CROSSFADE_MS);
    const frames = Math.max(least, this.framesDue(queuedFrames - backFrames, localUs));
    this.write(frames, -backFrames, clock.ready);
    this.resting = queuedFrames - backFrames + frames > this.wakeFrames;
  }

  /** Goes on from where the stream has got to. Silence comes first, as some of it will be too late. */
  private recover(missedFrames: number, localUs: number): void {
    const silentFrames = this.framesIn(PERIOD_MS);
    if (this.clock.ready) this.mix.underruns++;
    this.mix.interrupt();
    this.nextFrame += missedFrames;
    this.write(silentFrames, missedFrames, false);
    this.write(this.framesDue(silentFrames, localUs), 0, this.clock.ready);
  }

  /** Gives how far it went back. With too little queued to write again, a change is ramped in instead. */
  private takeChanges(queuedFrames: number, localUs: number): number {
    const { clock, mix } = this;
    const hasSlipped = clock.losses > this.knownLosses;
    this.knownLosses = clock.losses;
    if (hasSlipped) mix.markAllChanged();
    const changed = mix.takeChangedChannels();
    if (changed.length === 0) return 0;

    // The server's count is stale if we were held up, and the clock's is not.
    const aheadUs = this.nextLocalUs - localUs - this.deviceLatencyUs;
    let frames =
      Math.min(queuedFrames, this.framesIn(aheadUs / 1000)) - this.framesIn(REWRITE_MARGIN_MS);
    frames = Math.min(frames, this.nextFrame - (this.overlay.nextFrame ?? 0));
    if (frames < 2 * this.framesIn(CROSSFADE_MS)) frames = 0;
    else {
      this.lastRewriteUs = localUs;
      mix.rewind(frames, this.device.sampleRate);
    }
    if (hasSlipped) mix.confirmSlip();
    this.queued.invalidate(changed, this.nextFrame - frames);
    return frames;
  }

  private framesDue(queuedFrames: number, localUs: number): number {
    const least = Math.min(this.framesIn(SHALLOW_QUEUE_MS), this.capacityFrames) - queuedFrames;
    if (!this.clock.ready) return least;
    const isCalm = this.clock.steady && localUs - this.lastRewriteUs > CALM_AFTER_US;
    const free = (isCalm ? this.capacityFrames : this.wakeFrames) - queuedFrames;
    if (free < this.framesIn(BATCH_MS)) return least;
    const knownUs = this.mix.knownUsAfter(this.nextLocalUs);
    return Math.max(least, Math.min(free, this.framesIn(knownUs / 1000)));
  }

  private overwrite(frame: number, samples: Float32Array, frames: number): void {
    const lastFrame = this.queued.stretch(this.nextFrame - 1, 1);
    this.stream.overwrite?.(samples, frames, this.nextFrame - frame, lastFrame);
  }

  /** PipeWire 1.x clears all that a seek passes over, so the sound there has to be sent again. */
  private keepFrom(firstFrame: number): void {
    if (!this.device.quantized) return;
    const endFrame = Math.min(this.queued.silentFrom, this.nextFrame);
    for (let frame = firstFrame; frame < endFrame;) {
      const samples = this.queued.stretch(frame, endFrame - frame);
      const frames = samples.length / this.device.channels.length;
      this.overwrite(frame, samples, frames);
      frame += frames;
    }
  }

  private write(totalFrames: number, seekFrames: number, sounding: boolean): void {
    const { clock, mix, queued } = this;
    const { sampleRate, channels } = this.device;
    let sentFrame = this.nextFrame;
    for (let left = totalFrames; left > 0;) {
      const frames = Math.min(left, MAX_BLOCK_FRAMES);
      const localUs = this.nextLocalUs;
      const samples = sounding
        ? mix.render({ frames, sampleRate, localUs, drift: clock.drift })
        : mix.silence();
      queued.merge(this.nextFrame, samples, frames);
      this.nextFrame += frames;
      left -= frames;
    }
    for (let seek = seekFrames; sentFrame < this.nextFrame; seek = 0) {
      const samples = queued.stretch(sentFrame, this.nextFrame - sentFrame);
      this.stream.write(samples, samples.length / channels.length, seek);
      sentFrame += samples.length / channels.length;
    }
  }
}
