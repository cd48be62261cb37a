import type { StreamFormat } from "../../shared/formats";
import { nowUs } from "../base/clock";
import type { Owner, RoomPlaybackConfig } from "./contract/playback";
import type { SourceClock, StreamInput } from "./contract/stream";
import { RoomTrack } from "./mix/room-track";
import { ClickFeed } from "./sources/click-feed";
import type { GroupInput } from "./sources/group-input";
import { ServerFeed } from "./sources/server-feed";
import type { SharedDecoding } from "./sources/shared-decoding";

/** How long after its last bad chunk a stream still counts as damaged. */
const DAMAGE_MS = 5000;

/** One room in the audio worker: it takes a server's stream, and decides who is heard. */
export class RoomPlayer implements StreamInput {
  readonly track = new RoomTrack();
  owner: Owner | null = null;
  problem: string | null = null;
  private server: { feed: ServerFeed; sinceUs: number } | null = null;
  private clicks: ClickFeed | null = null;
  private damageTimer: NodeJS.Timeout | undefined;

  constructor(
    public config: RoomPlaybackConfig,
    private readonly decoding: SharedDecoding,
    private readonly onChange: () => void,
  ) {}

  /** Of the server and the room's groups, the one that started last plays. */
  arrange(groups: GroupInput[]): void {
    const { config, server, track } = this;
    let latest: GroupInput | null = null;
    for (const group of groups) {
      const toBeatUs = latest?.sinceUs ?? server?.sinceUs ?? Number.NEGATIVE_INFINITY;
      if (group.sinceUs !== null && group.sinceUs > toBeatUs) latest = group;
    }
    if (latest) this.owner = { kind: "group", groupId: latest.config.groupId };
    else this.owner = server && { kind: "server" };
    this.clicks = config.clicking ? (this.clicks ?? new ClickFeed()) : null;
    track.setSource({
      feeds: this.clicks ? [this.clicks] : (latest?.feeds ?? (server ? [server.feed] : [])),
      advanceUs: (config.delayMs - (this.clicks ? 0 : (latest?.latencyMs ?? 0))) * 1000,
    });
    track.setTaps(
      config.route?.taps ?? [],
      latest && !this.clicks ? config.groupGain : config.gain,
    );
  }

  get sounding(): boolean {
    return this.owner !== null || this.clicks !== null;
  }

  /** How much of a server's stream is in hand, beyond what is being heard. */
  get bufferMs(): number {
    const feed = this.owner?.kind === "server" ? this.server?.feed : undefined;
    const endUs = feed?.lastQueuedUs ?? feed?.timeline.runs.at(-1)?.endUs;
    if (!feed || endUs === undefined) return 0;
    return Math.max(
      0,
      Math.round((endUs - feed.clock.toSourceUs(nowUs())) / 1000) - this.config.delayMs,
    );
  }

  start(format: StreamFormat, clock: SourceClock): void {
    if (this.server?.feed.clock === clock) return this.server.feed.changeFormat(format);
    this.server?.feed.clear();
    const feed = new ServerFeed(format, clock, this.decoding, (reason) =>
      this.reportDamage(reason),
    );
    this.server = { feed, sinceUs: nowUs() };
    this.onChange();
  }

  push(sourceUs: number, payload: Uint8Array): void {
    this.server?.feed.push(sourceUs, payload, nowUs());
  }

  clear(fromSourceUs?: number): void {
    this.server?.feed.clear(fromSourceUs);
    this.track.markChanged();
    this.onChange();
  }

  end(): void {
    if (!this.server) return;
    this.server.feed.clear();
    this.server = null;
    clearTimeout(this.damageTimer);
    this.problem = null;
    this.onChange();
  }

  private reportDamage(reason: string): void {
    clearTimeout(this.damageTimer);
    this.damageTimer = setTimeout(() => {
      this.problem = null;
      this.onChange();
    }, DAMAGE_MS);
    if (this.problem) return;
    this.problem = `The server sends audio that cannot be decoded (${reason})`;
    this.onChange();
  }
}
