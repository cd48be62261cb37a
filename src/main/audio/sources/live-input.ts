import type { PulseConnection } from "../../../native/pulse/connection";
import type { SinkInput } from "../../../native/pulse/introspect";
import { isEvent } from "../../../native/pulse/roles";
import { nowUs } from "../../base/clock";
import type { LiveConfig } from "../contract/playback";
import { Activity } from "./activity";
import { AdaptiveLatency } from "./adaptive-latency";
import { Capture } from "./capture";
import { LinkWatch } from "./link-watch";
import { Sounds, type Sound } from "./sounds";
import type { Recorded } from "./take";

const HISTORY_US = 100_000;
const CHECK_MS = 100;
const WHOLE = -1;

export interface LiveInputDeps {
  connection: PulseConnection;
  /** Gives the first local time at which all its rooms and speakers can begin a sound. */
  whenReady(config: LiveConfig): Promise<number>;
  /** A feed has grown. */
  onAudio(): void;
  onChange(): void;
}

/** What apps are playing to one group's sink, or what one input hears. */
export class LiveInput {
  readonly activity: Activity;
  readonly sounds = new Sounds();
  private readonly latency = new AdaptiveLatency();
  private largestDelayMs = 0;
  private speakersMs = 0;
  private readonly captures = new Map<number, Capture>();
  private readonly link = new LinkWatch(() => this.relink());
  private apps: SinkInput[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor(
    public config: LiveConfig,
    private readonly deps: LiveInputDeps,
  ) {
    this.activity = new Activity(config.kind);
    this.configure(config);
  }

  configure(config: LiveConfig): void {
    this.config = config;
    this.activity.thresholds = config.thresholds;
  }

  /** It has something that a person wants to hear, and not a notification. */
  get takesSpeakers(): boolean {
    const { presence } = this.activity;
    if (presence === "none" || this.hasOnlyEvents) return false;
    return presence === "lasting" || this.config.isChosen;
  }

  private get hasOnlyEvents(): boolean {
    const playing = this.apps.filter(({ corked }) => !corked);
    return playing.length > 0 && playing.every(isEvent);
  }

  /** That of the sound that lags most. */
  get latencyMs(): number {
    return Math.max(this.latencyOf(), ...this.sounds.all.map((sound) => this.latencyOf(sound)));
  }

  latencyOf(sound?: Sound): number {
    return (sound?.latencyMs ?? this.latency.ms) + this.largestDelayMs;
  }

  /** A speaker that goes, or needs less, must not make the others skip. So that waits for the sound's end. */
  setListeners(largestDelayMs: number, slowestOutputMs: number, slowestSpeakerMs: number): void {
    this.largestDelayMs = largestDelayMs;
    this.speakersMs = Math.max(slowestSpeakerMs, this.activity.isPlaying ? this.speakersMs : 0);
    this.latency.setOutputs(slowestOutputMs, this.speakersMs - largestDelayMs);
    if (!this.activity.isPlaying) this.latency.rest();
  }

  /** On PipeWire the recording is always there, so that it has the first sample of any sound. */
  follow(sinkInputs: SinkInput[]): void {
    const { kind, index: sinkIndex, perApp } = this.config;
    const { takesSpeakers } = this;
    this.apps = kind === "group" ? sinkInputs.filter((input) => input.sink === sinkIndex) : [];
    this.record(perApp ? this.apps.map(({ index }) => index) : [WHOLE]);
    this.link.expectData(!perApp && this.apps.some(({ corked }) => !corked));
    if (takesSpeakers !== this.takesSpeakers) this.deps.onChange();
  }

  close(): void {
    this.record([]);
    this.link.expectData(false);
    clearInterval(this.timer);
  }

  private relink(): void {
    this.record([]);
    this.record([WHOLE]);
  }

  private record(wanted: number[]): void {
    for (const [key, capture] of this.captures) {
      if (wanted.includes(key)) continue;
      capture.close();
      this.captures.delete(key);
    }
    for (const key of wanted) if (!this.captures.has(key)) this.capture(key);
  }

  private capture(key: number): void {
    const capture = new Capture(this.deps.connection, {
      ...this.config,
      sinkInput: key === WHOLE ? undefined : key,
      onAudio: (piece) => this.receive(key, piece),
      onLost: () => this.captures.delete(key),
    });
    this.captures.set(key, capture);
  }

  private receive(key: number, piece: Recorded): void {
    const { feed, peak, localUs } = piece;
    this.link.noteData();
    const known = this.sounds.all.find((sound) => sound.feed === feed);
    if (known?.latencyMs !== null) {
      const keptUs = this.latencyOf(known) * 1000 + HISTORY_US;
      feed.timeline.dropBefore(feed.clock.toSourceUs(localUs) - keptUs);
    }
    if (!known && peak <= this.config.thresholds.signalPeak) return;
    const sound = known ?? this.begin(key, piece);
    sound.lastDataUs = localUs;
    const [lateMs, usualMs] = [this.latencyOf(sound), this.latencyOf()];
    const isNews = this.activity.hear(peak, localUs);
    const maySkip = this.activity.presence === "lasting";
    // How old a sound's first piece is tells nothing of those to come, and its own latency covers that.
    this.latency.follow(sound.latencyMs === null ? { ...piece, ageMs: 0 } : piece, maySkip);
    if (sound.latencyMs !== null) {
      const excessMs = sound.latencyMs - this.latency.ms;
      if (excessMs < 0 || excessMs > this.latency.tolerated(lateMs, localUs, maySkip)) {
        sound.latencyMs = this.latency.ms;
      }
    }
    const hasMoved = this.latencyOf(sound) !== lateMs || this.latencyOf() !== usualMs;
    if (isNews || hasMoved) this.deps.onChange();
    this.deps.onAudio();
  }

  private begin(key: number, piece: Recorded): Sound {
    const sound = this.sounds.add(key, piece);
    this.timer ??= setInterval(() => this.expire(), CHECK_MS);
    void this.deps.whenReady(this.config).then((readyUs) => {
      this.sounds.place(readyUs, this.latency.ms);
      this.deps.onChange();
    });
    this.deps.onChange();
    return sound;
  }

  private expire(): void {
    const { activity, apps } = this;
    const sounds = this.sounds.all;
    if (sounds.some(({ latencyMs }) => latencyMs === null)) return;
    const heardUs = nowUs() - this.latencyMs * 1000;
    // On PipeWire a program can link itself to the sink with no stream. Then only its data tells.
    const isLinked = apps.length === 0 && sounds.some(({ lastDataUs }) => lastDataUs > heardUs);
    const hasChanged = activity.expire(heardUs, isLinked || apps.some(({ corked }) => !corked));
    this.sounds.keepSince(activity.isPlaying ? heardUs - HISTORY_US : Number.POSITIVE_INFINITY);
    if (!activity.isPlaying) {
      clearInterval(this.timer);
      this.timer = undefined;
    }
    // When a sound is cut off, PipeWire stops with its last quantum undelivered, and would begin the
    // next sound with that. A new link holds nothing.
    if (this.captures.get(WHOLE)?.wasCutOff) this.relink();
    if (hasChanged || this.sounds.all.length !== sounds.length) this.deps.onChange();
  }
}
