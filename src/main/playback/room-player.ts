import type { StreamFormat } from "../../shared/formats";
import { nowUs } from "../clock";
import type { Owner, RoomPlaybackConfig } from "./contract";
import type { GroupInput } from "./group-input";
import { gainOf, RoomTrack } from "./room-track";
import { ServerFeed } from "./server-feed";
import type { SourceClock, StreamInput } from "./stream";

/** How long after its last bad chunk a stream still counts as damaged. */
const DAMAGE_MS = 5000;

/** One room in the audio worker: it takes a server's stream, and decides who is heard. */
export class RoomPlayer implements StreamInput {
  readonly track = new RoomTrack();
  owner: Owner | null = null;
  problem: string | null = null;
  private server: { feed: ServerFeed; sinceUs: number } | null = null;
  private damageTimer: NodeJS.Timeout | undefined;

  constructor(
    public config: RoomPlaybackConfig,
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
    track.feeds = latest?.feeds ?? (server ? [server.feed] : []);
    track.advanceUs = (config.delayMs - (latest?.latencyMs ?? 0)) * 1000;
    track.setTaps(config.route?.taps ?? [], gainOf(config.volume, config.muted));
  }

  start(format: StreamFormat, clock: SourceClock): void {
    if (this.server?.feed.clock === clock) return this.server.feed.changeFormat(format);
    this.server?.feed.close();
    const feed = new ServerFeed(format, clock, (reason) => this.reportDamage(reason));
    this.server = { feed, sinceUs: nowUs() };
    this.onChange();
  }

  push(sourceUs: number, payload: Uint8Array): void {
    this.server?.feed.push(sourceUs, payload, nowUs());
  }

  clear(fromSourceUs?: number): void {
    this.server?.feed.clear(fromSourceUs);
  }

  end(): void {
    if (!this.server) return;
    this.server.feed.close();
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
