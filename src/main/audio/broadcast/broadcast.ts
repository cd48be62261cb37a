// One mix as a stream of chunks on the local clock, for all who are to get the same sound.

import { DEFAULT_CORRECTION } from "../../../shared/correction";
import type { Eq } from "../../../shared/eq";
import type { StreamFormat } from "../../../shared/formats";
import { nowUs } from "../../base/clock";
import type { Tap } from "../contract/route";
import { DeviceMix } from "../mix/device-mix";
import { computerLevel, fadeTowards } from "../mix/ducking";
import { NO_FADE } from "../mix/fade";
import type { Kernels } from "../mix/kernels";
import type { Source } from "../mix/layer";
import { liveSources } from "../mix/live-sources";
import { MAX_BLOCK_FRAMES } from "../mix/resampler";
import { RoomTrack } from "../mix/room-track";
import type { LiveInput } from "../sources/live-input";
import type { Feed } from "../sources/timeline";
import { CHUNK_MS, chunkFramesAt, createEncoder, type Encoder } from "./encoders";

const CHUNK_US = CHUNK_MS * 1000;
const STEREO: Tap[] = [
  { side: "left", channel: 0, gain: 1 },
  { side: "right", channel: 1, gain: 1 },
];
/** With no dead band, two broadcasts of one sound agree closely enough to take each other's place. */
const POLICY = { ...DEFAULT_CORRECTION, deadBandUs: 0 };
/** How long a chunk that is due waits for a recording that is late. Its listeners have more in hand. */
const PATIENCE = { us: 40_000, checkMs: 2 };
/** After a longer stall, what was missed is left out. */
const LONGEST_CATCH_UP_US = 500_000;
/** -40 dBFS. */
const QUIET_PEAK = 0.01;

export interface Content {
  inputs: LiveInput[];
  gain: number;
  announcement: { id: number; gain: number; feed: Feed } | null;
  eq?: Eq | null;
  /** It takes the place of the inputs. */
  probe?: Feed | null;
  /** Each chunk has the time at which it was recorded, and not that at which rooms play it. */
  isAsRecorded?: true;
}

export interface Listener {
  readonly format: StreamFormat;
  readonly content: Content;
  /** How long before its time a chunk is to be handed over. Below zero, how long after. */
  readonly leadMs: number;
  /** `payload` is shared with other listeners. */
  receive(localUs: number, payload: Buffer): void;
}

export class Broadcast {
  listeners: Listener[] = [];
  /** The next chunk's time, in chunks. It is counted alike in all, so a listener can change over. */
  private next: number;
  private content: Content;
  private fade = NO_FADE;
  private readonly track = new RoomTrack();
  private readonly mix: DeviceMix;
  private readonly samples: Float32Array;
  private readonly encoders = new Map<string, Encoder>();
  private loudUntilUs = 0;
  private starvedSinceUs: number | null = null;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    first: Listener,
    private readonly kernels: Kernels,
    private readonly onError: (error: unknown) => void,
    readonly sampleRate = first.format.sampleRate,
  ) {
    this.content = first.content;
    this.next = Math.ceil((nowUs() + first.leadMs * 1000) / CHUNK_US);
    this.samples = new Float32Array(2 * chunkFramesAt(sampleRate));
    this.mix = new DeviceMix(2, kernels);
    this.mix.policy = POLICY;
    this.mix.setTracks([this.track]);
  }

  get nextUs(): number {
    return this.next * CHUNK_US;
  }

  /** Nothing that is yet to be heard is loud. */
  get isQuiet(): boolean {
    return this.loudUntilUs < nowUs();
  }

  /** Call when its listeners or their content may have changed. */
  update(): void {
    const [first] = this.listeners;
    if (!first) return clearTimeout(this.timer);
    this.configure(first.content);
    this.schedule();
  }

  /** A new one that goes on from here without a seam. */
  branch(listener: Listener): Broadcast {
    const branch = new Broadcast(listener, this.kernels, this.onError);
    branch.next = this.next - 1;
    branch.fade = this.fade;
    branch.configure(this.content);
    // Its voices fade in during a chunk that nobody gets.
    branch.render();
    return branch;
  }

  /** Takes the listeners of one that has the same content. */
  absorb(other: Broadcast): void {
    while (this.next < other.next) this.send();
    while (other.next < this.next) other.send();
    this.listeners.push(...other.listeners.splice(0));
    other.update();
    this.update();
  }

  private get dueUs(): number {
    return this.nextUs - 1000 * Math.max(...this.listeners.map(({ leadMs }) => leadMs));
  }

  private configure(content: Content): void {
    const { inputs, gain, announcement, eq, probe, isAsRecorded } = (this.content = content);
    this.fade = fadeTowards(computerLevel(announcement !== null), this.fade, this.nextUs);
    const sources: Source[] = probe
      ? [{ id: "probe", feed: probe, advanceUs: 0, gain, eq }]
      : inputs.flatMap((input) =>
          liveSources(input, { gain, eq, fade: this.fade }, (sound) =>
            isAsRecorded ? 0 : -input.latencyOf(sound),
          ),
        );
    if (announcement) {
      sources.push({ ...announcement, id: `announcement ${announcement.id}`, advanceUs: 0, eq });
    }
    this.track.configure(sources, STEREO);
  }

  private schedule(): void {
    clearTimeout(this.timer);
    if (this.listeners.length === 0) return;
    const waitMs = Math.ceil((this.dueUs - nowUs()) / 1000);
    this.timer = setTimeout(() => this.catchUp(), waitMs > 0 ? waitMs : PATIENCE.checkMs);
  }

  private catchUp(): void {
    const lateUs = nowUs() - this.dueUs;
    if (lateUs > LONGEST_CATCH_UP_US) {
      this.next += Math.floor(lateUs / CHUNK_US);
      this.mix.interrupt();
    }
    while (this.listeners.length > 0 && this.dueUs <= nowUs() && !this.waitsForRecording())
      this.send();
    this.schedule();
  }

  /** One that has paused is waited for only once. */
  private waitsForRecording(): boolean {
    const isStarved = this.mix.recordedUsAfter(this.nextUs, Number.NEGATIVE_INFINITY) < CHUNK_US;
    this.starvedSinceUs = isStarved ? (this.starvedSinceUs ?? nowUs()) : null;
    return this.starvedSinceUs !== null && nowUs() - this.starvedSinceUs < PATIENCE.us;
  }

  private send(): void {
    const { next, nextUs } = this;
    this.render();
    const payloads = new Map<string, Buffer>();
    for (const listener of this.listeners) {
      const { codec, bitDepth, channels } = listener.format;
      const key = `${codec} ${bitDepth} ${channels}`;
      const encode = this.encoders.get(key) ?? createEncoder(listener.format);
      this.encoders.set(key, encode);
      const payload = payloads.get(key) ?? encode(this.samples, next);
      payloads.set(key, payload);
      listener.receive(nextUs, payload);
    }
  }

  private render(): void {
    const { samples, sampleRate, nextUs } = this;
    this.next++;
    try {
      for (let done = 0; done < samples.length / 2; done += MAX_BLOCK_FRAMES) {
        const frames = Math.min(MAX_BLOCK_FRAMES, samples.length / 2 - done);
        const localUs = nextUs + (done * 1e6) / sampleRate;
        const block = this.mix.render({ frames, sampleRate, localUs, drift: 0 });
        samples.set(block.subarray(0, 2 * frames), 2 * done);
      }
    } catch (error) {
      samples.fill(0);
      this.mix.interrupt();
      this.onError(error);
    }
    if (samples.some((sample) => Math.abs(sample) > QUIET_PEAK)) this.loudUntilUs = this.nextUs;
  }
}
