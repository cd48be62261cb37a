import { isDeepStrictEqual } from "node:util";
import { nowUs } from "../clock";
import type { SourceClock, StreamInput } from "../playback/stream";
import { displaces } from "./admission";
import type { ClockSync } from "./clock-sync";
import { Connection, type ConnectionHost, type Ending } from "./connection";
import type {
  BridgeConfig,
  BridgeEvent,
  BridgeStatus,
  ControllerCommand,
  ServerRequest,
} from "./contract";
import { Dialler } from "./dialler";
import { formatsFor, type Hello } from "./hello";
import { Keyring } from "./keyring";
import type { Link } from "./link";
import type { Endpoint } from "./listener";
import type { GoodbyeReason } from "./messages";
import { Reporter } from "./reporter";
import { Yielding, type Seat } from "./yielding";

/** Admitted and provisional together. It must stay below the number of pairing records. */
const MAX_CONNECTIONS = 8;

/** The goodbyes after which a room must not dial again unasked, and what the server did. */
const FINAL_GOODBYES: Partial<Record<GoodbyeReason, string>> = {
  unpaired: "unpaired this room",
  unauthorized: "asked for more than it may",
  pairing_required: "is not paired with this room",
};

interface BridgeDeps {
  softwareVersion: string;
  input: StreamInput;
  clockSync: ClockSync;
  emit(event: BridgeEvent): void;
  log(message: string): void;
  /** The bridge has let go of a link, which is gone when `closed` settles. */
  onClosing(closed: Promise<void>): void;
}

/** The Sendspin client of one room. It holds one server's connection, and turns others away. */
export class Bridge implements ConnectionHost, Endpoint {
  readonly keyring: Keyring;
  readonly input: StreamInput;
  readonly clockSync: ClockSync;
  hello: Hello;
  outputLatencyMs = 0;
  wantsArtwork = false;

  private readonly connections = new Map<Connection, Link>();
  private holder: Connection | null = null;
  private dialler: Dialler | null = null;
  private readonly yielding = new Yielding();
  private problem: string | null = null;
  private readonly reporter: Reporter;
  private closed = false;

  constructor(
    public config: BridgeConfig,
    private readonly deps: BridgeDeps,
  ) {
    this.input = deps.input;
    this.clockSync = deps.clockSync;
    this.hello = this.makeHello();
    this.reporter = new Reporter(config.roomId, (event) => deps.emit(event));
    this.keyring = new Keyring(config.credentials, {
      onChange: (credentials) =>
        deps.emit({ type: "credentials", roomId: config.roomId, credentials }),
      isConnected: (serverId) =>
        [...this.connections.keys()].some((connection) => connection.serverId === serverId),
    });
  }

  get isFull(): boolean {
    return this.connections.size >= MAX_CONNECTIONS;
  }

  get clock(): SourceClock | null {
    const player = this.holder?.roles.player;
    return player?.available ? player.prober.clock : null;
  }

  /** The same for the rooms that are in one group on one server. */
  get groupKey(): string | null {
    const { holder } = this;
    return holder?.group && holder.roles.player ? `${holder.serverId} ${holder.group.id}` : null;
  }

  setOutputLatency(latencyMs: number): void {
    this.outputLatencyMs = latencyMs;
    this.holder?.roles.player?.onConfigChanged();
  }

  setWantsArtwork(wanted: boolean): void {
    if (wanted === this.wantsArtwork) return;
    this.wantsArtwork = wanted;
    this.holder?.roles.player?.onConfigChanged();
  }

  control(controller: ControllerCommand): void {
    if (!this.holder?.roles.controller?.commands.includes(controller.command)) return;
    this.holder.send("client/command", { controller });
  }

  configure(config: BridgeConfig): void {
    const old = this.config;
    this.config = config;
    if (
      config.volume !== old.volume ||
      config.muted !== old.muted ||
      config.fixedVolume !== old.fixedVolume ||
      config.delayMs !== old.delayMs
    ) {
      this.holder?.roles.player?.onConfigChanged();
    }
    if (
      config.name !== old.name ||
      config.outputFormat.sampleRate !== old.outputFormat.sampleRate ||
      config.outputFormat.bitDepth !== old.outputFormat.bitDepth
    ) {
      this.hello = this.makeHello();
      this.restartIfOutdated();
    }
  }

  /** Ends all connections, then dials `url`, or with null waits to be dialled. */
  setServer(url: string | null, goodbye: GoodbyeReason): void {
    this.dialler?.stop();
    this.dialler = null;
    for (const connection of this.connections.keys()) connection.sayGoodbye(goodbye);
    this.problem = null;
    if (url !== null) {
      this.dialler = new Dialler(url, {
        onLink: (link) => this.accept(link),
        onProblem: (problem) => this.setProblem(problem),
      });
      this.dialler.dial();
    }
    this.publish();
  }

  setYielded(yielded: boolean, rooms: Iterable<Bridge>): void {
    const seat = this.seat();
    if (!yielded) return this.yielding.reclaim(seat, nowUs());
    const others = [...rooms].filter((room) => room !== this);
    const ties = seat
      ? others.map((room) => room.yielding.tieTo(seat.serverId, seat.group.id, room.seat()))
      : [];
    this.yielding.yield(seat, ties);
  }

  close(): void {
    this.closed = true;
    this.setServer(null, "shutdown");
  }

  accept(link: Link): void {
    this.connections.set(new Connection(link, this), link);
  }

  admit(incoming: Connection): boolean {
    const { holder } = this;
    if (holder && !displaces(incoming, holder, this.keyring.lastPlaybackServerId)) return false;
    holder?.giveWay("another_server");
    this.holder = incoming;
    this.problem = null;
    this.log(`connected to ${incoming.serverName}`);
    return true;
  }

  onRequest(request: ServerRequest): void {
    this.deps.emit({ type: "server-request", roomId: this.config.roomId, request });
  }

  onNewStream(): void {
    this.yielding.onNewStream();
  }

  onChange(connection: Connection): void {
    if (connection !== this.holder) return;
    const seat = this.seat();
    if (seat) this.yielding.follow(seat, nowUs());
    this.restartIfOutdated();
    this.publish();
  }

  onEnded(connection: Connection, ending: Ending): void {
    const link = this.connections.get(connection);
    if (link) this.deps.onClosing(link.close());
    this.connections.delete(connection);
    if (connection === this.holder) this.holder = null;
    const server = connection.serverName || "The server";

    if ("failure" in ending) {
      this.dialler?.retry();
      // A caller that fails is no problem for a room that has its server.
      if (!this.holder) this.setProblem(`${server} ${ending.failure}`);
      return;
    }

    this.log(`said goodbye to ${connection.serverName || "a server"} (${ending.goodbye})`);
    const cause = FINAL_GOODBYES[ending.goodbye];
    if (cause && this.dialler) {
      this.dialler = null;
      this.problem = `${server} ${cause}. Switch the room off and on to connect again`;
    }
    this.dialler?.restart();
    this.publish();
  }

  private makeHello(): Hello {
    return {
      name: this.config.name,
      softwareVersion: this.deps.softwareVersion,
      formats: formatsFor(this.config.outputFormat),
      unpairedAccess: true,
    };
  }

  /** A hello is said once, so a new one takes a new connection. */
  private restartIfOutdated(): void {
    const { holder, hello } = this;
    if (holder?.isIdle && holder.hello !== hello && !isDeepStrictEqual(holder.hello, hello)) {
      holder.sayGoodbye("restart");
    }
  }

  private seat(): Seat | null {
    const { holder } = this;
    if (!holder?.group || !holder.roles.player?.available) return null;
    return {
      serverId: holder.serverId,
      group: holder.group,
      commands: holder.roles.controller?.commands ?? [],
      send: (type, payload) => holder.send(type, payload),
    };
  }

  private setProblem(problem: string): void {
    if (problem !== this.problem) this.log(problem);
    this.problem = problem;
    this.publish();
  }

  private phase(): BridgeStatus["phase"] {
    if (!this.holder) return this.dialler ? "connecting" : "waiting";
    if (!this.holder.roles.player) return "unapproved";
    return this.holder.roles.player.available ? "ready" : "connecting";
  }

  private publish(): void {
    const { holder } = this;
    const status: BridgeStatus = {
      phase: this.phase(),
      server: holder && {
        id: holder.serverId,
        name: holder.serverName,
        paired: holder.isPaired,
        encrypted: true,
      },
      group: holder?.group ?? null,
      streamFormat: holder?.roles.player?.streamFormat ?? null,
      problem: this.problem,
    };
    if (!this.closed) this.reporter.report(status, holder?.roles);
  }

  private log(message: string): void {
    this.deps.log(`${this.config.name}: ${message}`);
  }
}
