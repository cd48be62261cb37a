import type { EventEmitter } from "node:events";
import type { Duplex } from "node:stream";
import { NameFlag, RequestNameReply, sessionBus } from "@jellybrick/dbus-next";
import type { NowPlayingState } from "../../../shared/now-playing";
import type { Roomtone } from "../../../shared/roomtone";
import { PlayerInterface } from "./player-interface";
import { propertiesOf } from "./properties";
import { RootInterface } from "./root-interface";

const NAME = "org.mpris.MediaPlayer2.roomtone";
const PATH = "/org/mpris/MediaPlayer2";

/** The library has no public way to hear of the bus going away, or to hang up without its help. */
interface BusInternals {
  _connection: EventEmitter & { stream?: Duplex };
}

/** One stay on the session bus. The name goes with the connection. */
export class BusPlayer {
  private readonly bus = sessionBus();
  private readonly connection = (this.bus as unknown as BusInternals)._connection;
  private player: PlayerInterface | undefined;
  private closed = false;

  constructor(
    private readonly app: Roomtone,
    canRaise: boolean,
    private readonly onLost: () => void,
  ) {
    (this.bus as EventEmitter).on("error", () => this.lose());
    this.connection.on("end", () => this.lose());
    this.connection.on("connect", () => this.closed && this.close());
    this.bus.export(PATH, new RootInterface(app, canRaise));
  }

  show(subject: NowPlayingState, artUrl: string | null): void {
    const properties = propertiesOf(this.app.state(), subject, artUrl);
    if (this.player) return this.player.show(subject, properties);
    this.player = new PlayerInterface(this.app, subject, properties);
    this.bus.export(PATH, this.player);
    this.claimName().catch(() => this.lose());
  }

  close(): void {
    this.closed = true;
    // Not at once: the answer to the call that led here may still have to be written.
    setImmediate(() => this.connection.stream?.destroy());
  }

  private async claimName(): Promise<void> {
    const reply = await this.bus.requestName(NAME, NameFlag.DO_NOT_QUEUE);
    if (reply === RequestNameReply.PRIMARY_OWNER) return;
    // Process ids repeat across containers that share a bus, but connection names do not.
    const instance = this.bus.name?.replace(/\D/g, "_") ?? process.pid;
    await this.bus.requestName(`${NAME}.instance${instance}`, NameFlag.DO_NOT_QUEUE);
  }

  private lose(): void {
    if (this.closed) return;
    this.close();
    this.onLost();
  }
}
