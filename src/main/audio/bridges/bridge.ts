import type {
  BridgeConfig,
  BridgeEvent,
  BridgeStatus,
  CodePrompt,
  ControllerCommand,
  ServerRequest,
} from "../../sendspin/contract";
import { Dialler } from "../../sendspin/wire/dialler";
import { CLOSED_BY_PEER, type Link } from "../../sendspin/wire/link";
import type { Endpoint } from "../../sendspin/wire/listener";
import type { GoodbyeReason } from "../../sendspin/wire/messages";
import { TOO_OLD } from "../../sendspin/wire/protocol-error";
import type { SourceClock, StreamInput, StreamOutput } from "../contract/stream";
import type { ClockSync } from "./clock/clock-sync";
import { Connection, type ConnectionHost, type Ending } from "./connection";
import type { Hello } from "./hello";
import { Occupancy } from "./occupancy";
import type { Fallback } from "./older/fallback";
import { Reporter } from "./reporter";
import { formatsFor } from "./roles/formats";
import type { Gate } from "./trust/gate";
import { Keyring } from "./trust/keyring";

/** Admitted and provisional together. It must stay below the number of pairing records. */
const MAX_CONNECTIONS = 8;
const MAX_CONNECTIONS_PER_ADDRESS = 4;

/** The goodbyes after which a room must not dial again unasked, and what the server did. */
const FINAL_GOODBYES: Partial<Record<GoodbyeReason, string>> = {
  unpaired: "unpaired this room",
  unauthorized: "asked for more than it may",
  pairing_required: "is not paired with this room",
};

const CROWDED_OUT: GoodbyeReason[] = ["concurrent_attempt", "another_server"];

interface BridgeDeps {
  softwareVersion: string;
  /** A room has the one, and a source the other. */
  input: StreamInput | null;
  output: StreamOutput | null;
  clockSync: ClockSync;
  gate: Gate;
  fallback: Fallback;
  emit(event: BridgeEvent): void;
  log(message: string): void;
  /** The bridge has let go of a link, which is gone when `closed` settles. */
  onClosing(closed: Promise<void>): void;
}

function phaseOf({ roles: { main } }: Connection): BridgeStatus["phase"] {
  if (!main) return "unapproved";
  return main.available ? "ready" : "connecting";
}

function promptOf(connection: Connection | null): CodePrompt | null {
  const prompt = connection?.pairing.prompt;
  if (!prompt) return null;
  return { serverId: connection.serverId, serverName: connection.serverName, code: prompt.code };
}

/** The Sendspin client of one room, or of one source. It holds one server's connection, and turns others away. */
export class Bridge implements ConnectionHost, Endpoint {
  readonly keyring: Keyring;
  readonly input: StreamInput | null;
  readonly output: StreamOutput | null;
  readonly clockSync: ClockSync;
  readonly gate: Gate;
  readonly fallback: Fallback;
  outputLatencyMs = 0;
  wantsArtwork = false;

  private readonly connections = new Map<Connection, Link>();
  private readonly occupancy = new Occupancy();
  private url: string | null = null;
  private dialler: Dialler | null = null;
  private problem: string | null = null;
  private readonly reporter: Reporter;
  private closed = false;

  constructor(
    public config: BridgeConfig,
    private readonly deps: BridgeDeps,
  ) {
    this.input = deps.input;
    this.output = deps.output;
    this.clockSync = deps.clockSync;
    this.gate = deps.gate;
    this.fallback = deps.fallback;
    this.reporter = new Reporter(config.roomId, (event) => deps.emit(event));
    this.keyring = new Keyring(config.credentials, {
      onChange: (credentials) =>
        deps.emit({ type: "credentials", roomId: config.roomId, credentials }),
      isConnected: (serverId) =>
        [...this.connections.keys()].some((connection) => connection.serverId === serverId),
    });
  }

  get hello(): Hello {
    return {
      name: this.config.name,
      model: this.config.model,
      softwareVersion: this.deps.softwareVersion,
      formats: formatsFor(this.config.outputFormat),
      unpairedAccess: false,
      offersCode: this.gate.config.offerCode,
      fixedVolume: this.config.fixedVolume,
      isSource: this.config.source !== undefined,
    };
  }

  private get holder(): Connection | null {
    return this.occupancy.holder;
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
    this.config = config;
    // An input that has become a microphone is closed to a server that is not paired.
    if (config.source) for (const connection of this.connections.keys()) connection.enforceTrust();
    this.holder?.roles.main?.onConfigChanged();
    this.restartIfOutdated();
  }

  onTrustChanged(): void {
    for (const connection of this.connections.keys()) connection.enforceTrust();
    this.restartIfOutdated();
    this.publish();
  }

  /** The user has changed what made the room stop dialling. */
  resumeDialling(): void {
    if (this.url !== null && !this.dialler) this.setServer(this.url, "restart");
  }

  forget(serverId: string): void {
    this.keyring.unpair(serverId);
    for (const connection of this.connections.keys()) {
      if (connection.serverId === serverId) connection.sayGoodbye("restart");
    }
  }

  cancelCode(): void {
    for (const { pairing } of this.connections.keys()) {
      if (pairing.prompt) pairing.abort("user_cancelled");
    }
  }

  releaseCode(): void {
    for (const { pairing } of this.connections.keys()) pairing.release();
    this.publish();
  }

  /** Ends all connections, then dials `url`, or with null waits to be dialled. */
  setServer(url: string | null, goodbye: GoodbyeReason): void {
    this.dialler?.stop();
    this.dialler = null;
    for (const connection of this.connections.keys()) connection.sayGoodbye(goodbye);
    this.problem = null;
    this.url = url;
    if (url !== null) {
      this.dialler = new Dialler(url, "server", {
        onLink: (link) => this.accept(link),
        onProblem: (problem) => this.setProblem(problem),
      });
      this.dialler.dial();
    }
    this.publish();
  }

  close(): void {
    this.closed = true;
    this.setServer(null, "shutdown");
  }

  isFullFor(address: string): boolean {
    const theirs = [...this.connections.keys()].filter(({ peer }) => peer.address === address);
    return theirs.length >= MAX_CONNECTIONS_PER_ADDRESS;
  }

  accept(link: Link): void {
    // The longest waiter makes way, so callers that say nothing cannot lock a server out.
    if (this.connections.size >= MAX_CONNECTIONS) {
      const waiter = [...this.connections.keys()].find((other) => !this.occupancy.has(other));
      waiter?.fail("did not finish connecting");
    }
    this.connections.set(new Connection(link, this), link);
  }

  admit(incoming: Connection): boolean {
    if (!this.occupancy.admit(incoming, this.keyring.lastPlaybackServerId)) return false;
    this.problem = null;
    return true;
  }

  onRequest(request: ServerRequest): void {
    this.deps.emit({ type: "server-request", roomId: this.config.roomId, request });
  }

  onChange(connection: Connection): void {
    if (!this.occupancy.has(connection)) return;
    this.restartIfOutdated();
    this.publish();
  }

  onEnded(connection: Connection, ending: Ending): void {
    const link = this.connections.get(connection);
    if (link) this.deps.onClosing(link.close());
    this.connections.delete(connection);
    this.occupancy.remove(connection);
    const server = connection.serverName || `The server at ${connection.peer.address}`;

    if ("failure" in ending) {
      this.dialler?.retry();
      const failure = ending.failure === TOO_OLD ? this.meetOlder(connection) : ending.failure;
      if (failure && failure !== CLOSED_BY_PEER) this.deps.log(`${server} ${failure}`);
      // A caller that fails is no problem for a room that has its server.
      if (!this.holder) this.problem = failure && `${server} ${failure}`;
      return this.publish();
    }

    if (!connection.peer.typed && CROWDED_OUT.includes(ending.goodbye)) {
      const { serverId } = connection;
      this.deps.emit({ type: "turned-away", roomId: this.config.roomId, serverId });
    }
    const cause = FINAL_GOODBYES[ending.goodbye];
    if (cause && this.dialler) {
      this.dialler = null;
      this.problem = `${server} ${cause}. Switch the room off and on to connect again`;
      this.deps.log(`${server} ${cause}`);
    }
    this.dialler?.restart();
    this.publish();
  }

  /** Gives what is wrong, or null if the next connection will be in cleartext. */
  private meetOlder({ peer, serverId }: Connection): string | null {
    if (this.config.source) return `${TOO_OLD}, and takes no sources`;
    const verdict = this.fallback.verdictOn(peer, serverId);
    if (verdict === "never") return `${TOO_OLD}, and may not play without encryption`;
    this.fallback.noteOlder(peer);
    if (verdict === "permitted") return null;
    this.deps.emit({ type: "older-server", roomId: this.config.roomId, address: peer.address });
    return `${TOO_OLD}, and older servers are switched off`;
  }

  private restartIfOutdated(): void {
    this.holder?.restartIfOutdated();
    this.occupancy.guest?.restartIfOutdated();
  }

  private setProblem(problem: string): void {
    if (problem !== this.problem) this.deps.log(problem);
    this.problem = problem;
    this.publish();
  }

  private publish(): void {
    if (this.closed) return;
    const { holder, guest } = this.occupancy;
    // A guest waits for a word from this side, unless pairing is what it lacks.
    const needsPairing =
      guest &&
      !guest.isBlocked &&
      (this.gate.config.mode === "paired" || this.config.source?.needsPairing);
    const shown = holder ?? (needsPairing ? guest : null);
    const status: BridgeStatus = {
      phase: shown ? phaseOf(shown) : this.dialler ? "connecting" : "waiting",
      server: shown && {
        id: shown.serverId,
        name: shown.serverName,
        paired: shown.isPaired,
        encrypted: shown.isEncrypted,
      },
      group: holder?.group ?? null,
      streamFormat: holder?.roles.main?.streamFormat ?? null,
      problem: guest && !shown ? `${guest.serverName} is not allowed to play` : this.problem,
    };
    this.reporter.report(status, holder?.roles, promptOf(holder) ?? promptOf(guest));
  }
}
