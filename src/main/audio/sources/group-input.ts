import type { PulseConnection } from "../../../native/pulse/connection";
import type { SinkInput } from "../../../native/pulse/introspect";
import { nowUs } from "../../base/clock";
import type { GroupSinkConfig } from "../contract/playback";
import { GroupCapture } from "./group-capture";
import type { Feed } from "./timeline";

/** How long a group keeps its rooms through silence, as between two tracks. */
const HOLD_US = 3_000_000;
/** The same once no app is playing to it any more. */
const SHORT_HOLD_US = 300_000;
const HISTORY_US = 100_000;
const CHECK_MS = 100;
const WHOLE_SINK = -1;

/** What apps are playing to one group's sink. */
export class GroupInput {
  /** When the group began to sound. Null while it is idle. */
  sinceUs: number | null = null;
  feeds: Feed[] = [];
  latencyMs = 0;
  private readonly captures = new Map<number, GroupCapture>();
  private readonly lastDataUs = new Map<Feed, number>();
  private lastAudibleUs = 0;
  private appIsPlaying = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly connection: PulseConnection,
    public config: GroupSinkConfig,
    private readonly onChange: () => void,
  ) {}

  /**
   * Records only while something is connected: desktops show a microphone icon for any recording.
   * On PipeWire a program can link itself to the sink with no stream. Then only `running` tells.
   */
  follow(sinkInputs: SinkInput[], running: boolean): void {
    const { sinkIndex, perApp } = this.config;
    const apps = sinkInputs.filter((input) => input.sink === sinkIndex);
    const isLinked = !perApp && running && apps.length === 0;
    this.appIsPlaying = isLinked || apps.some((app) => !app.corked);
    const wanted = new Set(
      isLinked ? [WHOLE_SINK] : apps.map((app) => (perApp ? app.index : WHOLE_SINK)),
    );
    for (const [key, capture] of this.captures) {
      if (wanted.has(key)) continue;
      capture.close();
      this.captures.delete(key);
    }
    for (const key of wanted) if (!this.captures.has(key)) this.capture(key);
  }

  close(): void {
    this.follow([], false);
    clearInterval(this.timer);
  }

  private capture(key: number): void {
    const capture = new GroupCapture(this.connection, {
      monitor: this.config.monitor,
      sampleRate: this.config.sampleRate,
      sinkInput: key === WHOLE_SINK ? undefined : key,
      onAudio: (feed, audible) => this.receive(feed, audible),
      onLost: () => this.captures.delete(key),
    });
    this.captures.set(key, capture);
  }

  private receive(feed: Feed, audible: boolean): void {
    const localUs = nowUs();
    feed.timeline.dropBefore(feed.clock.toSourceUs(localUs) - this.latencyMs * 1000 - HISTORY_US);
    const known = this.lastDataUs.has(feed);
    if (!known && !audible) return;
    this.lastDataUs.set(feed, localUs);
    if (audible) this.lastAudibleUs = localUs;
    if (known) return;
    this.sinceUs ??= localUs;
    this.timer ??= setInterval(() => this.expire(), CHECK_MS);
    this.publish();
  }

  private expire(): void {
    const heardUntilUs = nowUs() - this.latencyMs * 1000;
    const holdUs = this.appIsPlaying ? HOLD_US : SHORT_HOLD_US;
    const idle = heardUntilUs > this.lastAudibleUs + holdUs;
    for (const [feed, lastUs] of this.lastDataUs) {
      if (idle || heardUntilUs > lastUs + HISTORY_US) this.lastDataUs.delete(feed);
    }
    if (idle) {
      clearInterval(this.timer);
      this.timer = undefined;
      this.sinceUs = null;
    }
    if (idle || this.lastDataUs.size !== this.feeds.length) this.publish();
  }

  private publish(): void {
    this.feeds = [...this.lastDataUs.keys()];
    this.onChange();
  }
}
