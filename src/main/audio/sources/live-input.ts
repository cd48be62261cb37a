import type { PulseConnection } from "../../../native/pulse/connection";
import type { SinkInput } from "../../../native/pulse/introspect";
import { isEvent } from "../../../native/pulse/roles";
import { nowUs } from "../../base/clock";
import type { LiveConfig } from "../contract/playback";
import { Activity } from "./activity";
import { AdaptiveLatency } from "./adaptive-latency";
import { Capture } from "./capture";
import { LinkWatch } from "./link-watch";
import type { Recorded } from "./take";
import type { Feed } from "./timeline";

const HISTORY_US = 100_000;
const CHECK_MS = 100;
const WHOLE = -1;
/**
 * A voice fades in over this long, and must have done so before the sound begins. The rest is for
 * clocks that have only just been found.
 */
const ONSET_MARGIN_US = 20_000;

export interface LiveInputDeps {
  connection: PulseConnection;
  /** Gives the first local time at which all its rooms and speakers can begin a sound. */
  whenReady(config: LiveConfig): Promise<number>;
  /** A feed has grown. */
  onAudio(): void;
  onChange(): void;
}

/** One stretch of recording that has had sound: of an app, or on PipeWire of them all. */
export interface Sound {
  readonly id: number;
  readonly feed: Feed;
  /** What it has had to wait for the outputs, beyond the group's latency. Null while it waits. */
  lagMs: number | null;
  lastDataUs: number;
}

/** What apps are playing to one group's sink, or what one input hears. */
export class LiveInput {
  readonly activity: Activity;
  sounds: Sound[] = [];
  private lastSoundId = 0;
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
    return Math.max(this.latencyOf(), ...this.sounds.map((sound) => this.latencyOf(sound)));
  }

  latencyOf(sound?: Sound): number {
    return this.latency.ms + this.largestDelayMs + (sound?.lagMs ?? 0);
  }

  /** A speaker that goes, or needs less, must not make the others skip. So that waits for the sound's end. */
  setListeners(largestDelayMs: number, slowestOutputMs: number, slowestSpeakerMs: number): void {
    this.largestDelayMs = largestDelayMs;
    this.speakersMs = Math.max(slowestSpeakerMs, this.activity.isPlaying ? this.speakersMs : 0);
    this.adapt(() => this.latency.setOutputs(slowestOutputMs, this.speakersMs - largestDelayMs));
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
      onAudio: (piece) => this.receive(piece),
      onLost: () => this.captures.delete(key),
    });
    this.captures.set(key, capture);
  }

  private receive(piece: Recorded): void {
    const { feed, peak, localUs } = piece;
    this.link.noteData();
    const known = this.sounds.find((sound) => sound.feed === feed);
    if (known?.lagMs !== null) {
      const keptUs = this.latencyOf(known) * 1000 + HISTORY_US;
      feed.timeline.dropBefore(feed.clock.toSourceUs(localUs) - keptUs);
    }
    if (!known && peak <= this.config.thresholds.signalPeak) return;
    const sound = known ?? this.begin(piece);
    sound.lastDataUs = localUs;
    const [lateMs, usualMs] = [this.latencyOf(sound), this.latencyOf()];
    const isNews = this.activity.hear(peak, localUs);
    const maySkip = this.activity.presence === "lasting";
    // How old a sound's first piece is tells nothing of those to come, and its lag covers that.
    const arrival = sound.lagMs === null ? { ...piece, ageMs: 0 } : piece;
    this.adapt(() => this.latency.follow(arrival, maySkip));
    if (sound.lagMs && sound.lagMs > this.latency.tolerated(lateMs, localUs, maySkip)) {
      sound.lagMs = 0;
    }
    const hasMoved = this.latencyOf(sound) !== lateMs || this.latencyOf() !== usualMs;
    if (isNews || hasMoved) this.deps.onChange();
    this.deps.onAudio();
  }

  /** A sound that lags already need not move when the latency grows by less. */
  private adapt(change: () => void): void {
    const beforeMs = this.latency.ms;
    change();
    const grownMs = Math.max(0, this.latency.ms - beforeMs);
    for (const sound of this.sounds) sound.lagMs &&= Math.max(0, sound.lagMs - grownMs);
  }

  private begin({ feed, sourceUs, localUs }: Recorded): Sound {
    const sound: Sound = { id: ++this.lastSoundId, feed, lagMs: null, lastDataUs: localUs };
    this.sounds.push(sound);
    this.timer ??= setInterval(() => this.expire(), CHECK_MS);
    void this.deps.whenReady(this.config).then((readyUs) => {
      const neededMs = (feed.clock.toSourceUs(readyUs) - sourceUs + ONSET_MARGIN_US) / 1000;
      // With less lag than the sound before it, an app that has paused would be heard over itself.
      sound.lagMs = Math.max(this.latencyMs, Math.ceil(neededMs)) - this.latencyOf();
      this.deps.onChange();
    });
    this.deps.onChange();
    return sound;
  }

  private expire(): void {
    const { activity, apps, sounds } = this;
    if (sounds.some(({ lagMs }) => lagMs === null)) return;
    const heardUs = nowUs() - this.latencyMs * 1000;
    // On PipeWire a program can link itself to the sink with no stream. Then only its data tells.
    const isLinked = apps.length === 0 && sounds.some(({ lastDataUs }) => lastDataUs > heardUs);
    const hasChanged = activity.expire(heardUs, isLinked || apps.some(({ corked }) => !corked));
    this.sounds = sounds.filter(
      ({ lastDataUs }) => activity.isPlaying && heardUs < lastDataUs + HISTORY_US,
    );
    if (!activity.isPlaying) {
      clearInterval(this.timer);
      this.timer = undefined;
    }
    // When a sound is cut off, PipeWire stops with its last quantum undelivered, and would begin the
    // next sound with that. A new link holds nothing.
    if (this.captures.get(WHOLE)?.wasCutOff) this.relink();
    if (hasChanged || this.sounds.length !== sounds.length) this.deps.onChange();
  }
}
