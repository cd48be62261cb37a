import type { StreamFormat } from "../../shared/formats";
import type { RoomProblem } from "../../shared/state";
import { nowUs } from "../base/clock";
import type { PlayingSource, RoomPlaybackConfig } from "./contract/playback";
import type { SourceClock, StreamInput } from "./contract/stream";
import { computerLevel, fadeTowards, musicLevel } from "./mix/ducking";
import { NO_FADE, openingAt } from "./mix/fade";
import type { Source } from "./mix/layer";
import { liveSources } from "./mix/live-sources";
import { RoomTrack } from "./mix/room-track";
import { ClickFeed } from "./sources/click-feed";
import type { LiveInput } from "./sources/live-input";
import { ProbeFeed } from "./sources/probe-feed";
import { ServerFeed } from "./sources/server-feed";
import type { SharedDecoding } from "./sources/shared-decoding";
import type { Feed } from "./sources/timeline";

/** How long after its last bad chunk a stream still counts as damaged. */
const DAMAGE_MS = 5000;
/** A stream that has nothing in hand this many times in a row is no gap between two tracks. */
const STARVED_CHECKS = 5;

/** One room in the audio worker: it takes a server's stream, and mixes it with the rest. */
export class RoomPlayer implements StreamInput {
  readonly track = new RoomTrack();
  /** For groups and inputs, which are being recorded. */
  readonly liveTrack = new RoomTrack();
  sources: PlayingSource[] = [];
  sounding = false;
  problem: RoomProblem | null = null;
  private emptyChecks = 0;
  private server: ServerFeed | null = null;
  private musicFade = NO_FADE;
  private computerFade = NO_FADE;
  private opening = NO_FADE;
  private clicks: ClickFeed | null = null;
  private probe: ProbeFeed | null = null;
  private damageTimer: NodeJS.Timeout | undefined;

  constructor(
    public config: RoomPlaybackConfig,
    private readonly decoding: SharedDecoding,
    private readonly onChange: () => void,
  ) {}

  /** `inputs` are those that have the room, and are playing. */
  arrange(inputs: LiveInput[], announcement: Feed | undefined, localUs: number): void {
    const { config, server } = this;
    const presences = inputs.map(({ activity }) => activity.presence);
    const isAnnouncing = config.announcement !== null;
    this.musicFade = fadeTowards(musicLevel(presences, isAnnouncing), this.musicFade, localUs);
    this.computerFade = fadeTowards(computerLevel(isAnnouncing), this.computerFade, localUs);
    this.opening = openingAt(config.silentUntilUs, this.opening);
    this.clicks = config.clicking ? (this.clicks ?? new ClickFeed()) : null;
    this.probe = ProbeFeed.following(config.probe, this.probe);

    const sourceOf = ({ config: { kind, id } }: LiveInput): PlayingSource => ({ kind, id });
    this.sources = [
      ...inputs.filter((_, index) => presences[index] === "lasting").map(sourceOf),
      ...(server ? [{ kind: "server" } as const] : []),
      ...inputs.filter((_, index) => presences[index] !== "lasting").map(sourceOf),
    ];
    const queued = this.queuedSources(announcement);
    const live =
      this.clicks || this.probe ? [] : inputs.flatMap((input) => this.liveSources(input));
    this.sounding = queued.length + inputs.length > 0;
    this.track.configure(queued, config.route?.taps ?? []);
    this.liveTrack.configure(live, config.route?.taps ?? []);
  }

  /** How much of a server's stream is in hand, beyond what is being heard. */
  get bufferMs(): number {
    const feed = this.server;
    const endUs = feed?.lastQueuedUs ?? feed?.timeline.runs.at(-1)?.endUs;
    if (!feed || endUs === undefined) return 0;
    return Math.max(
      0,
      Math.round((endUs - feed.clock.toSourceUs(nowUs())) / 1000 - this.config.delayMs),
    );
  }

  get isStarved(): boolean {
    return this.server !== null && this.emptyChecks >= STARVED_CHECKS;
  }

  /** Call twice a second while it sounds. */
  checkSupply(): void {
    const { isStarved } = this;
    this.emptyChecks = this.server && this.bufferMs === 0 ? this.emptyChecks + 1 : 0;
    if (this.isStarved !== isStarved) this.onChange();
  }

  start(format: StreamFormat, clock: SourceClock): void {
    if (this.server?.clock === clock) return this.server.changeFormat(format);
    this.server?.clear();
    this.emptyChecks = 0;
    this.server = new ServerFeed(format, clock, this.decoding, (reason) =>
      this.reportDamage(reason),
    );
    this.onChange();
  }

  push(sourceUs: number, payload: Uint8Array): void {
    this.server?.push(sourceUs, payload, nowUs());
  }

  clear(fromSourceUs?: number): void {
    this.server?.clear(fromSourceUs);
    this.track.markChanged();
    this.onChange();
  }

  end(): void {
    if (!this.server) return;
    this.server.clear();
    this.server = null;
    clearTimeout(this.damageTimer);
    this.problem = null;
    this.onChange();
  }

  private queuedSources(announcement: Feed | undefined): Source[] {
    const { config, clicks, probe, server, opening } = this;
    const usual = { advanceUs: config.delayMs * 1000, gain: config.gain, eq: config.eq };
    const sources: Source[] = [];
    if (probe) sources.push({ ...usual, id: "probe", feed: probe });
    else if (clicks) sources.push({ ...usual, id: "clicks", feed: clicks, opening });
    else if (server)
      sources.push({ ...usual, id: "server", feed: server, fade: this.musicFade, opening });
    if (announcement && config.announcement) {
      const { id, gain } = config.announcement;
      sources.push({ ...usual, id: `announcement ${id}`, feed: announcement, gain });
    }
    return sources;
  }

  private liveSources(input: LiveInput): Source[] {
    const { gain, groupGain, delayMs, eq } = this.config;
    const level = {
      gain: input.config.kind === "group" ? groupGain : gain,
      fade: this.computerFade,
      opening: this.opening,
      eq,
    };
    return liveSources(input, level, (sound) => delayMs - input.latencyOf(sound));
  }

  private reportDamage(reason: string): void {
    clearTimeout(this.damageTimer);
    this.damageTimer = setTimeout(() => {
      this.problem = null;
      this.onChange();
    }, DAMAGE_MS);
    if (this.problem) return;
    const text = `The server sends audio that cannot be decoded (${reason})`;
    this.problem = { kind: "damaged", text };
    this.onChange();
  }
}
