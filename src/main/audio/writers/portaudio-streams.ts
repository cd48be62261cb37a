import { setTimeout as delay } from "node:timers/promises";
import {
  AlsaHost,
  ListingHost,
  type Host,
  type PortAudioSetup,
} from "../../../native/portaudio/hosts";
import { messageOf } from "../../base/errors";
import type { Device } from "../contract/route";
import { periodFrames } from "../contract/stream";
import { Tone } from "../contract/tone";
import type { DeviceStreamOptions } from "./device-stream";
import { PumpedStream, RAN_DRY } from "./pumped-stream";

const PERIOD_MS = 20;
/**
 * What the device holds: it is both how long the worker may be held up, and how late a change is
 * heard. On CoreAudio, PortAudio doubles it and rounds up to a power of two.
 */
const LATENCY_SECONDS = { ALSA: 0.1, WASAPI: 0.1, CoreAudio: 0.04 };
const EXPECTED_LATENCY_MS = 120;
const TONE_POLL_MS = 50;
const TONE_TIMEOUT_MS = 10_000;

/** The streams that are open through PortAudio. Only the audio worker has any. */
export class PortAudioStreams {
  private host: Host | null = null;
  private readonly streams = new Map<string, PumpedStream>();
  private tone: Tone | null = null;

  constructor(private readonly setup: PortAudioSetup) {
    try {
      // Starting takes a while, which the first sound should not have to wait for.
      this.startedHost();
    } catch {
      // It is tried again for each stream, whose rooms then show the reason.
    }
  }

  /** About what each device will turn out to have, which a server must know before the first sound. */
  readonly latencyMs = EXPECTED_LATENCY_MS;

  readonly open = (device: Device, options: DeviceStreamOptions): PumpedStream => {
    const { key, name, sampleRate, channels, encoding = "float32" } = device;
    // If the device is open already, that is for a test tone, which gives way to the rooms.
    this.streams.get(key)?.close();
    const format = {
      sampleRate,
      channelCount: channels.length,
      encoding,
      periodFrames: periodFrames(PERIOD_MS, sampleRate),
    };
    const latencySeconds = LATENCY_SECONDS[this.setup.hostApi];
    const opening = this.startedHost().open(name, { ...format, latencySeconds });
    const stream = new PumpedStream(opening, format, options, () => this.streams.delete(key));
    this.streams.set(key, stream);
    return stream;
  };

  /** Settles when it has been heard. A card opens only once, so it joins the rooms' stream if any. */
  async playTone(device: Device, targets: number[]): Promise<void> {
    const tone = (this.tone = new Tone(targets, device.channels.length, device.sampleRate));
    const deadlineMs = performance.now() + TONE_TIMEOUT_MS;
    let failure: Error | undefined;
    const ignore = (): void => {};
    const silent = {
      queueFrames: 0,
      periodFrames: 0,
      onWritable: ignore,
      onUnderrun: ignore,
      onTiming: ignore,
      // After an underrun it is opened again, and the tone goes on.
      onLost: (reason: Error) => (failure = reason.message === RAN_DRY ? undefined : reason),
    };
    let own: PumpedStream | undefined;
    let stream: PumpedStream | undefined;
    try {
      do {
        if (performance.now() > deadlineMs) throw new Error("the output takes no sound");
        stream = this.streams.get(device.key) ?? (own = this.open(device, silent));
        stream.overlay = (block) => tone.addTo(block);
        await delay(TONE_POLL_MS);
        if (failure) throw failure;
      } while (this.host && tone.playedFrames < tone.frames + stream.latencyFrames);
    } catch (error) {
      throw new Error(`The tone could not be played (${messageOf(error)})`, { cause: error });
    } finally {
      if (stream) stream.overlay = null;
      own?.close();
    }
  }

  fadeOutTone(): void {
    this.tone?.fadeOut();
  }

  close(): void {
    for (const stream of this.streams.values()) stream.close();
    this.host?.close();
    this.host = null;
  }

  private startedHost(): Host {
    const { setup } = this;
    return (this.host ??= setup.hostApi === "ALSA" ? new AlsaHost(setup) : new ListingHost(setup));
  }
}
