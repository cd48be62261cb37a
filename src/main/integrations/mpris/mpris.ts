import type { NowPlayingState } from "../../../shared/now-playing";
import type { Roomtone } from "../../../shared/roomtone";
import { coalesce } from "../../base/coalesce";
import { messageOf } from "../../base/errors";
import { log } from "../../base/log";
import { throttle } from "../../base/throttle";
import { ArtworkFile } from "./artwork-file";
import type { BusPlayer } from "./bus-player";
import { chooseSubject } from "./subject";

/** A server changes a group room by room. This gathers that into one signal. */
const GATHER_MS = 60;
const RETRY_MS = 5000;

/** Puts Roomtone on the session bus while there is something to steer. D-Bus loads only then. */
export class Mpris {
  private readonly artwork: ArtworkFile;
  private readonly unsubscribe: () => void;
  private readonly soon = throttle(GATHER_MS, () => void this.update());
  private readonly retry = throttle(RETRY_MS, () => {
    this.busIsAway = false;
    void this.update();
  });
  private subject: NowPlayingState | null = null;
  private player: BusPlayer | null = null;
  private busIsAway = false;

  constructor(
    private readonly app: Roomtone,
    private readonly options: { canRaise: boolean; artworkFolder: string },
  ) {
    this.artwork = new ArtworkFile(app, options.artworkFolder);
    this.unsubscribe = app.subscribe(({ nowPlaying }) => {
      this.subject = chooseSubject(nowPlaying, this.subject?.id);
      if (this.subject || this.player) this.soon.request();
    });
  }

  async close(): Promise<void> {
    this.unsubscribe();
    this.subject = null;
    await this.update();
    this.soon.cancel();
    this.retry.cancel();
  }

  private readonly update = coalesce(() =>
    this.publish().catch((error: unknown) => log(`Media keys failed: ${messageOf(error)}`)),
  );

  private async publish(): Promise<void> {
    const subject = this.busIsAway ? null : this.subject;
    const artUrl = await this.artwork.show(subject?.artworkId ?? null);
    if (!subject) {
      this.player?.close();
      this.player = null;
      return;
    }
    const { BusPlayer } = await import("./bus-player");
    this.player ??= new BusPlayer(this.app, this.options.canRaise, () => {
      this.player = null;
      this.busIsAway = true;
      this.retry.request();
    });
    this.player.show(subject, artUrl);
  }
}
