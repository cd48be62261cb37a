import { isDeepStrictEqual } from "node:util";
import { nowUs } from "../../base/clock";
import { Allowance } from "../../base/rate-limit";
import type { BridgeStatus } from "../../sendspin/contract";
import { AUDIO_ID } from "../../sendspin/wire/chunks";
import type { Link, Peer } from "../../sendspin/wire/link";
import {
  readActivate,
  readGroupUpdate,
  readPairingParameters,
  readServerHello,
  type GoodbyeReason,
  type Message,
} from "../../sendspin/wire/messages";
import { failureOf, ProtocolError, TOO_OLD } from "../../sendspin/wire/protocol-error";
import { NoiseChannel, type Channel, type ChannelListener } from "./channel";
import { helloPayload, type Hello } from "./hello";
import { CleartextChannel } from "./older/cleartext-channel";
import type { Fallback } from "./older/fallback";
import { Roles, type RolesHost } from "./roles/roles";
import { judge, mayPlay, type Contender } from "./trust/admission";
import type { Gate } from "./trust/gate";
import type { Keyring } from "./trust/keyring";
import { PAIRING_MESSAGES, PairingFlow } from "./trust/pairing";

const ACTIVATION_TIMEOUT_MS = 30_000;
/** A group's slider makes the server send each room a state for each room, at each step. */
export const MESSAGES = { perSecond: 5000, burst: 20_000 };
/** Everything but audio, state and the clock. */
export const COMMANDS = { perSecond: 200, burst: 2000 };
const HANDSHAKE_COST = 100;
/** With more than this unsent, a source drops its chunks, and does not send stale ones later. */
const CONGESTED_BYTES = 64 * 1024;

/** How a connection ended: we said goodbye, or the server did what `failure` says. */
export type Ending = { goodbye: GoodbyeReason } | { failure: string };

/** What a connection needs of its room. */
export interface ConnectionHost extends RolesHost {
  readonly keyring: Keyring;
  readonly gate: Gate;
  readonly fallback: Fallback;
  /** But for `unpairedAccess`, which depends on the server. */
  readonly hello: Hello;
  /** Asked each time that the server says what it wants. */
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
  readonly pairing: PairingFlow;
  readonly isEncrypted: boolean;
  private readonly messages = new Allowance(MESSAGES);
  private readonly commands = new Allowance(COMMANDS);
  private readonly openingHello: Hello;
  private admitted = false;
  private held: [type: string, payload: object][] = [];
  private deadline: NodeJS.Timeout | undefined;
  private readonly channel: Channel;

  constructor(
    private readonly link: Link,
    private readonly host: ConnectionHost,
  ) {
    const listener: ChannelListener = {
      onKeys: () => this.onKeys(),
      onMessage: (message, arrivalUs) => this.onMessage(message, arrivalUs),
      onBinary: (message, arrivalUs) => this.onBinary(message, arrivalUs),
    };
    const { keyring, fallback, hello } = host;
    this.openingHello = hello;
    this.isEncrypted = hello.isSource || !fallback.choosesCleartext(link.peer);
    this.channel = this.isEncrypted
      ? new NoiseChannel(link, keyring, listener)
      : new CleartextChannel(
          link,
          {
            clientId: keyring.identity.publicKey.toString("base64url"),
            hello,
            hasSpokenEncrypted: (serverId) => fallback.hasSpokenEncrypted(serverId),
          },
          listener,
        );
    this.pairing = new PairingFlow({
      send: (type, payload) => this.send(type, payload),
      rounds: host.gate.roundsFor(host.config.roomId),
      onAborted: () => host.onChange(this),
      onPaired: (psk) => host.keyring.pair({ serverId: this.serverId, psk }),
    });
    this.roles = new Roles({
      host,
      send: (type, payload) => this.send(type, payload),
      sendChunk: (chunk) => {
        if (this.stage === "active" && link.unsentBytes < CONGESTED_BYTES)
          this.channel.sendBinary?.(chunk);
      },
      sendProbe: (localUs) =>
        this.stage === "active"
          ? this.channel.send("client/time", { client_transmitted: localUs })
          : null,
      onChange: () => host.onChange(this),
    });
    link.listen({
      onMessage: (data, isBinary, arrivalUs) => this.receive(data, isBinary, arrivalUs),
      // A server from before encryption hangs up on the first message.
      onLost: (failure, closedNormally) =>
        this.end({ failure: closedNormally && !this.serverId ? TOO_OLD : failure }),
      hasAudioInHand: () => this.roles.player?.hasAudioInHand ?? false,
    });
    this.awaitActivation();
  }

  get serverId(): string {
    return this.channel.serverId;
  }

  get peer(): Peer {
    return this.link.peer;
  }

  get isBlocked(): boolean {
    return this.host.gate.isBlocked(this.serverId);
  }

  get mayPlay(): boolean {
    return !this.isBlocked && mayPlay(this.channel.pskCategory, this.unpairedAccess);
  }

  get isPaired(): boolean {
    return this.channel.pskCategory === "lt";
  }

  get isPairing(): boolean {
    return this.pairing.isUnderWay;
  }

  /** The server was told that it may play unpaired, and that still holds. */
  private get unpairedAccess(): boolean {
    const told = this.hello?.unpairedAccess ?? false;
    return told && this.isTrustedUnpaired;
  }

  private get isTrustedUnpaired(): boolean {
    const { gate, config } = this.host;
    if (!config.source) return gate.mayPlayUnpaired(this.serverId, this.peer);
    return !config.source.needsPairing && gate.isChosen(this.serverId, this.peer);
  }

  /** Ends the connection at once if the server has lost a right that it relies on. */
  enforceTrust(): void {
    const { gate, fallback } = this.host;
    if (!this.isEncrypted && fallback.verdictOn(this.peer) !== "permitted") {
      return this.sayGoodbye("restart");
    }
    if (this.isBlocked && (this.isPaired || this.activities.includes("pairing"))) {
      return this.sayGoodbye("unauthorized");
    }
    if (this.isPaired || !this.hello?.unpairedAccess || this.unpairedAccess) return;
    // After "restart" the server comes back to wait, so the user can change their mind.
    this.sayGoodbye(gate.config.mode === "paired" ? "pairing_required" : "restart");
  }

  /** A hello is said once, so a new one takes a new connection. It waits for music and pairing. */
  restartIfOutdated(): void {
    const { hello: told, isPaired, isEncrypted } = this;
    if (!told || this.stage !== "active" || this.roles.main?.streamFormat) return;
    // Between two tracks there is no stream, and a goodbye would still end the group's music.
    if (this.roles.player && this.group?.playing) return;
    if (this.activities.includes("pairing")) return;
    const wanted = this.helloFrom(this.host.hello);
    if (isPaired) wanted.unpairedAccess = told.unpairedAccess;
    if (isEncrypted) wanted.fixedVolume = told.fixedVolume;
    if (!isDeepStrictEqual(wanted, told)) this.sayGoodbye("restart");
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

  fail(failure: string): void {
    this.end({ failure });
  }

  private helloFrom(hello: Hello): Hello {
    return { ...hello, unpairedAccess: this.isTrustedUnpaired };
  }

  private countCommand(localUs: number, cost = 1): void {
    if (!this.commands.take(localUs, cost)) throw new ProtocolError("sent too many commands");
  }

  private receive(data: Buffer, isBinary: boolean, arrivalUs: number): void {
    try {
      if (!this.messages.take(arrivalUs)) throw new ProtocolError("sent too many messages");
      this.channel.receive(data, isBinary, arrivalUs);
    } catch (error) {
      this.end({ failure: failureOf(error) });
    }
  }

  private onKeys(): void {
    if (this.stage === "greeting") throw new ProtocolError("did not say hello");
    this.countCommand(nowUs(), HANDSHAKE_COST);
    this.pairing.onKeys();
    if (this.stage === "handshake") {
      this.stage = "greeting";
      return;
    }
    this.stage = "rekeyed";
    this.roles.main?.prober.abandonBurst();
    this.awaitActivation();
  }

  private onBinary(message: Buffer, arrivalUs: number): void {
    if (this.stage !== "active") throw new ProtocolError("sent data out of turn");
    if (message[0] !== AUDIO_ID) this.countCommand(arrivalUs);
    this.roles.receiveBinary(message, arrivalUs);
  }

  private onMessage(message: Message, arrivalUs: number): void {
    const { type, payload } = message;
    if (this.stage === "closed") return;
    if (type !== "server/time" && type !== "server/state") this.countCommand(arrivalUs);
    if (this.stage === "greeting" && type === "server/hello") return this.greet(payload);
    if (this.hello && type === "server/activate") this.activate(payload);
    else if (this.stage !== "active" || type === "server/hello") {
      throw new ProtocolError("sent a message out of turn");
    } else if (type === "server/time") return this.roles.main?.prober.receive(payload, arrivalUs);
    else this.dispatch(message, arrivalUs);
    this.host.onChange(this);
  }

  private dispatch(message: Message, arrivalUs: number): void {
    const { type, payload } = message;
    if (type === "group/update") {
      const { group_id, group_name, playback_state } = readGroupUpdate(payload);
      this.group = {
        id: group_id,
        name: group_name || "Group",
        playing: playback_state === "playing",
      };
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
    this.serverName = readServerHello(payload).name || "Unnamed server";
    const { gate, config, hello } = this.host;
    gate.meet(config.roomId, { id: this.serverId, name: this.serverName }, this.peer);
    this.hello = this.helloFrom(this.isEncrypted ? hello : this.openingHello);
    this.stage = "greeted";
    this.send("client/hello", helloPayload(this.hello));
    if (this.isPaired) this.host.keyring.noteUse(this.serverId);
  }

  private activate(payload: unknown): void {
    const { activities, active_roles: roles = null, pairing } = readActivate(payload);
    const asksForPairing = activities.includes("pairing");
    const { formats, offersCode } = this.hello ?? this.host.hello;
    const { method, format } = asksForPairing ? readPairingParameters(pairing) : {};
    const byCode = method === "dynamic_pairing_code" && format === "digits" && offersCode;
    const pairingMethod = byCode || method === "pairing_psk" ? method : null;
    if (this.isBlocked && (this.isPaired || asksForPairing)) return this.sayGoodbye("unauthorized");

    this.stage = "active";
    if (this.admitted) clearTimeout(this.deadline);
    for (const [type, heldPayload] of this.held.splice(0)) this.send(type, heldPayload);
    this.pairing.onActivation(asksForPairing);

    const { pskCategory, handshakeHash } = this.channel;
    const verdict = judge({ activities, roles, pairingMethod }, pskCategory, this.unpairedAccess);
    // New keys may have taken away the right to roles that a refused activation leaves in place.
    if (!this.mayPlay) this.roles.keepOnly([]);
    if (verdict === "method_not_supported") return this.pairing.abort(verdict);
    if (verdict !== "admissible") return this.sayGoodbye(verdict);

    this.activities = activities;
    this.admitted = this.host.admit(this);
    if (!this.admitted) return this.giveWay("concurrent_attempt");
    clearTimeout(this.deadline);

    if (activities.includes("playback")) this.host.keyring.notePlayback(this.serverId);
    const active = this.mayPlay ? (roles ?? this.roles.active) : [];
    this.roles.activate(active, this.serverId, formats);
    if (byCode && handshakeHash) this.pairing.beginByCode(handshakeHash);
    else if (asksForPairing) this.pairing.beginByToken();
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
