import { isDeepStrictEqual } from "node:util";
import { ProblemLog } from "../../base/problem-log";
import type {
  BridgeCommand,
  BridgeConfig,
  BridgeEvent,
  Reach,
  TrustConfig,
} from "../../sendspin/contract";
import { listen, type Listener } from "../../sendspin/wire/listener";
import type { GoodbyeReason } from "../../sendspin/wire/messages";
import { pathFor } from "../../sendspin/wire/path";
import { parseServerAddress } from "../../sendspin/wire/address";
import type { SourceClock, StreamInput, StreamOutput } from "../contract/stream";
import { Bridge } from "./bridge";
import { ClockSync } from "./clock/clock-sync";
import { Fallback } from "./older/fallback";
import { Gate } from "./trust/gate";

interface BridgesDeps {
  softwareVersion: string;
  /** Called once for each bridge, when it is made. */
  inputFor(roomId: string): StreamInput;
  outputFor(offerId: string): StreamOutput;
  emit(event: BridgeEvent): void;
  log(message: string): void;
}

function goodbyeOnChange(from: Reach | null, to: Reach): GoodbyeReason {
  if (from?.mode === "dial") return "another_server";
  // Not "another_server": a server that had found the rooms would never dial them again.
  return to.mode === "listen" ? "restart" : "shutdown";
}

/** The Sendspin side of all rooms. */
export class Bridges {
  /** By path, which is how a server asks for a room. */
  private readonly bridges = new Map<string, Bridge>();
  private readonly clockSync = new ClockSync();
  private readonly gate = new Gate((event) => this.deps.emit(event));
  private readonly fallback = new Fallback(() => this.gate.config);
  private readonly problems = new ProblemLog((message) => this.deps.log(message));
  private readonly closing = new Set<Promise<void>>();
  private readonly outputLatenciesMs = new Map<string, number>();
  private reach: Reach | null = null;
  private dialledUrl: string | null = null;
  private listener: Listener | null = null;
  private reachChanges: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(private readonly deps: BridgesDeps) {}

  /** The port on which rooms wait. Null while they dial. */
  get port(): number | null {
    return this.listener?.port ?? null;
  }

  /** Rejects with a UserError, and then has changed nothing. */
  setReach(reach: Reach): Promise<void> {
    const change = this.reachChanges.then(() => this.changeReach(reach));
    this.reachChanges = change.catch(() => undefined);
    return change;
  }

  /** Makes, updates and removes bridges, so that there is one for each of `configs`. */
  configure(configs: BridgeConfig[]): void {
    if (this.closed) return;
    const wanted = new Map(configs.map((config) => [pathFor(config.roomId), config]));
    for (const [path, bridge] of this.bridges) {
      if (wanted.has(path)) continue;
      this.bridges.delete(path);
      this.outputLatenciesMs.delete(bridge.config.roomId);
      bridge.close();
    }
    for (const [path, config] of wanted) {
      const bridge = this.bridges.get(path);
      if (!bridge) this.add(path, config);
      else if (!isDeepStrictEqual(config, bridge.config)) bridge.configure(config);
    }
    this.shareOutArtwork();
  }

  setTrust(trust: TrustConfig): void {
    const before = this.gate.config;
    if (isDeepStrictEqual(trust, before)) return;
    this.gate.configure(trust);
    const unblocked = before.servers.some(
      ({ id, decision }) => decision === "blocked" && !this.gate.isBlocked(id),
    );
    for (const bridge of this.bridges.values()) {
      bridge.onTrustChanged();
      if (unblocked || trust.mode !== before.mode) bridge.resumeDialling();
    }
  }

  command(command: BridgeCommand): void {
    switch (command.type) {
      case "control":
        return this.bridges.get(pathFor(command.roomId))?.control(command.controller);
      case "cancel-code":
        return this.bridges.get(pathFor(command.roomId))?.cancelCode();
      case "unlock-codes":
        this.gate.unlockCodes();
        return this.bridges.forEach((bridge) => bridge.releaseCode());
      case "forget-server":
        return this.bridges.forEach((bridge) => bridge.forget(command.serverId));
    }
  }

  hasClient(clientId: string): boolean {
    return [...this.bridges.values()].some(
      ({ keyring }) => keyring.identity.publicKey.toString("base64url") === clientId,
    );
  }

  /** The clock of the room's server, once the room is ready to play by it. */
  clockOf(roomId: string): SourceClock | null {
    return this.bridges.get(pathFor(roomId))?.clock ?? null;
  }

  /** Asks the room's server to send this much earlier, for a slow output such as Bluetooth. */
  setOutputLatency(roomId: string, latencyMs: number): void {
    const wholeMs = Math.max(0, Math.ceil(latencyMs));
    if (wholeMs === this.outputLatenciesMs.get(roomId)) return;
    this.outputLatenciesMs.set(roomId, wholeMs);
    this.bridges.get(pathFor(roomId))?.setOutputLatency(wholeMs);
  }

  async close(): Promise<void> {
    this.configure([]);
    this.closed = true;
    await this.reachChanges;
    this.listener?.close();
    this.listener = null;
    await Promise.all(this.closing);
  }

  private add(path: string, config: BridgeConfig): void {
    const bridge = new Bridge(config, {
      softwareVersion: this.deps.softwareVersion,
      input: config.source ? null : this.deps.inputFor(config.roomId),
      output: config.source ? this.deps.outputFor(config.roomId) : null,
      clockSync: this.clockSync,
      gate: this.gate,
      fallback: this.fallback,
      emit: (event) => {
        this.deps.emit(event);
        if (event.type === "bridge-status") this.shareOutArtwork();
      },
      log: (message) => this.problems.note(message),
      onClosing: (closed) => {
        this.closing.add(closed);
        void closed.then(() => this.closing.delete(closed));
      },
    });
    this.bridges.set(path, bridge);
    bridge.setOutputLatency(this.outputLatenciesMs.get(config.roomId) ?? 0);
    bridge.setServer(this.dialledUrl, "restart");
  }

  private onlyRoomFor(call: { address: string; origin: string }): Bridge | undefined {
    const [only, another] = [...this.bridges.values()].filter(({ config }) => !config.source);
    if (!another) return only;
    this.deps.emit({ type: "call-without-room", ...call });
    return undefined;
  }

  /** One room of each group fetches its picture. A room that does so already goes on. */
  private shareOutArtwork(): void {
    const served = new Set<string | null>([null]);
    const bridges = [...this.bridges.values()];
    for (const bridge of bridges.sort((a, b) => Number(b.wantsArtwork) - Number(a.wantsArtwork))) {
      bridge.setWantsArtwork(!served.has(bridge.groupKey));
      served.add(bridge.groupKey);
    }
  }

  private async changeReach(reach: Reach): Promise<void> {
    if (this.closed || isDeepStrictEqual(reach, this.reach)) return;
    if (reach.mode === "listen" && reach.port === this.port) return;

    const url = reach.mode === "dial" ? parseServerAddress(reach.url) : null;
    const listener =
      reach.mode === "listen"
        ? await listen(reach.port, {
            endpointAt: (path) => this.bridges.get(path),
            usualEndpoint: (call) => this.onlyRoomFor(call),
            log: (message) => this.problems.note(message),
          })
        : null;

    const goodbye = goodbyeOnChange(this.reach, reach);
    this.listener?.close();
    this.listener = listener;
    this.dialledUrl = url;
    this.reach = reach;
    for (const bridge of this.bridges.values()) bridge.setServer(url, goodbye);
  }
}
