import { messageOf } from "../errors";
import { judge, mayPlay, type Contender } from "./admission";
import { Channel } from "./channel";
import type { BridgeStatus } from "./contract";
import { helloPayload, type Hello } from "./hello";
import type { Keyring } from "./keyring";
import type { Link } from "./link";
import {
  readActivate,
  readGroupUpdate,
  readPairingParameters,
  readServerHello,
  type GoodbyeReason,
  type Message,
} from "./messages";
import { PAIRING_MESSAGES, PairingFlow } from "./pairing";
import { ProtocolError } from "./protocol-error";
import { Roles, type RolesHost } from "./roles";

const ACTIVATION_TIMEOUT_MS = 30_000;

/** How a connection ended: we said goodbye, or the server did what `failure` says. */
export type Ending = { goodbye: GoodbyeReason } | { failure: string };

/** What a connection needs of its room. */
export interface ConnectionHost extends RolesHost {
  readonly keyring: Keyring;
  readonly hello: Hello;
  /** Asked once, when the server has first said what it wants. */
  admit(connection: Connection): boolean;
  onChange(connection: Connection): void;
  onEnded(connection: Connection, ending: Ending): void;
}

/** One server's connection to one room, from the handshake to the goodbye. */
export class Connection implements Contender {
  serverName = "";
  activities: string[] = [];
  group: BridgeStatus["group"] = null;
  readonly roles: Roles;
  /** What the server was told. Null until it has greeted us. */
  hello: Hello | null = null;

  /** "rekeyed": after a later handshake, when nothing may be sent until the next activation. */
  private stage: "handshake" | "greeting" | "greeted" | "active" | "rekeyed" | "closed" =
    "handshake";
  private admitted = false;
  private held: [type: string, payload: object][] = [];
  private deadline: NodeJS.Timeout | undefined;
  private readonly channel: Channel;
  private readonly pairing: PairingFlow;

  constructor(
    private readonly link: Link,
    private readonly host: ConnectionHost,
  ) {
    this.channel = new Channel(link, host.keyring, {
      onKeys: () => this.onKeys(),
      onMessage: (message, arrivalUs) => this.onMessage(message, arrivalUs),
      onBinary: (message, arrivalUs) => this.onBinary(message, arrivalUs),
    });
    this.pairing = new PairingFlow({
      send: (type, payload) => this.send(type, payload),
      onPaired: (psk) => host.keyring.pair({ serverId: this.serverId, psk }),
    });
    this.roles = new Roles({
      host,
      send: (type, payload) => this.send(type, payload),
      sendProbe: (localUs) =>
        this.stage === "active"
          ? this.channel.send("client/time", { client_transmitted: localUs })
          : null,
      onChange: () => host.onChange(this),
    });
    link.listen({
      onMessage: (data, isBinary, arrivalUs) => this.receive(data, isBinary, arrivalUs),
      onLost: (failure) => this.end({ failure }),
    });
    this.awaitActivation();
  }

  get serverId(): string {
    return this.channel.serverId;
  }

  get isPaired(): boolean {
    return this.channel.pskCategory === "lt";
  }

  get isPairing(): boolean {
    return this.pairing.isUnderWay;
  }

  /** Closing now would cut off neither music nor a pairing. */
  get isIdle(): boolean {
    const pairing = this.activities.includes("pairing");
    return this.stage === "active" && !pairing && !this.roles.player?.streamFormat;
  }

  send(type: string, payload: object): void {
    if (this.stage === "rekeyed") this.held.push([type, payload]);
    else if (this.stage !== "closed") this.channel.send(type, payload);
  }

  sayGoodbye(reason: GoodbyeReason): void {
    if (this.stage !== "handshake") this.send("client/goodbye", { reason });
    this.end({ goodbye: reason });
  }

  /** Closes in favour of another connection. */
  giveWay(reason: "another_server" | "concurrent_attempt"): void {
    if (!this.activities.includes("pairing")) return this.sayGoodbye(reason);
    this.pairing.abort("concurrent_attempt");
    this.end({ goodbye: reason });
  }

  private receive(data: Buffer, isBinary: boolean, arrivalUs: number): void {
    try {
      this.channel.receive(data, isBinary, arrivalUs);
    } catch (error) {
      // A fault of our own also ends only this connection, not every room's.
      const failure =
        error instanceof ProtocolError
          ? error.message
          : `sent something that could not be handled (${messageOf(error)})`;
      this.end({ failure });
    }
  }

  private onKeys(): void {
    if (this.stage === "greeting") throw new ProtocolError("did not say hello");
    this.pairing.onKeys();
    if (this.stage === "handshake") {
      this.stage = "greeting";
      return;
    }
    this.stage = "rekeyed";
    this.roles.player?.prober.abandonBurst();
    this.awaitActivation();
  }

  private onBinary(message: Buffer, arrivalUs: number): void {
    if (this.stage !== "active") throw new ProtocolError("sent data out of turn");
    this.roles.receiveBinary(message, arrivalUs);
  }

  private onMessage(message: Message, arrivalUs: number): void {
    const { type, payload } = message;
    if (this.stage === "greeting" && type === "server/hello") return this.greet(payload);
    if (this.stage !== "greeting" && type === "server/activate") this.activate(payload);
    else if (this.stage !== "active" || type === "server/hello") {
      throw new ProtocolError("sent a message out of turn");
    } else if (type === "server/time") return this.roles.player?.prober.receive(payload, arrivalUs);
    else this.dispatch(message, arrivalUs);
    this.host.onChange(this);
  }

  private dispatch(message: Message, arrivalUs: number): void {
    const { type, payload } = message;
    if (type === "group/update") {
      const { group_id, group_name, playback_state } = readGroupUpdate(payload);
      this.group = { id: group_id, name: group_name, playing: playback_state === "playing" };
    } else if (type === "server/unpair") {
      if (!this.isPaired) return;
      this.host.keyring.unpair(this.serverId);
      this.sayGoodbye("unpaired");
    } else if (PAIRING_MESSAGES.has(type)) {
      this.pairing.receive(message);
    } else {
      this.roles.receive(message, arrivalUs);
    }
  }

  private greet(payload: unknown): void {
    this.serverName = readServerHello(payload).name;
    this.hello = this.host.hello;
    this.stage = "greeted";
    this.send("client/hello", helloPayload(this.hello));
    if (this.isPaired) this.host.keyring.noteUse(this.serverId);
  }

  private activate(payload: unknown): void {
    const { activities, active_roles: roles = null, pairing } = readActivate(payload);
    const asksForPairing = activities.includes("pairing");
    const pairingMethod = asksForPairing ? readPairingParameters(pairing).method : null;
    const { formats, unpairedAccess } = this.hello ?? this.host.hello;

    this.stage = "active";
    if (this.admitted) clearTimeout(this.deadline);
    for (const [type, heldPayload] of this.held.splice(0)) this.send(type, heldPayload);
    this.pairing.onActivation(asksForPairing);

    const { pskCategory } = this.channel;
    const verdict = judge({ activities, roles, pairingMethod }, pskCategory, unpairedAccess);
    if (verdict === "method_not_supported") return this.pairing.abort(verdict);
    if (verdict !== "admissible") return this.sayGoodbye(verdict);

    this.activities = activities;
    this.admitted ||= this.host.admit(this);
    if (!this.admitted) return this.giveWay("concurrent_attempt");
    clearTimeout(this.deadline);

    if (activities.includes("playback")) this.host.keyring.notePlayback(this.serverId);
    const active = mayPlay(pskCategory, unpairedAccess) ? (roles ?? this.roles.active) : [];
    this.roles.activate(active, this.serverId, formats);
    if (asksForPairing) this.pairing.begin();
  }

  private awaitActivation(): void {
    clearTimeout(this.deadline);
    this.deadline = setTimeout(
      () => this.end({ failure: "did not finish connecting" }),
      ACTIVATION_TIMEOUT_MS,
    );
  }

  private end(ending: Ending): void {
    if (this.stage === "closed") return;
    this.stage = "closed";
    clearTimeout(this.deadline);
    this.pairing.abandon();
    void this.link.close();
    this.roles.keepOnly([]);
    this.host.onEnded(this, ending);
  }
}
