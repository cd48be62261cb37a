import { createHash } from "node:crypto";
import { nowUs } from "../../base/clock";
import { orElse } from "../../base/errors";
import { Allowance } from "../../base/rate-limit";
import type { Psk } from "../../sendspin/crypto/psk";
import {
  readAvailable,
  readClientHello,
  readGoodbye,
  readPlayerState,
  type ClientHello,
  type PlayerState,
} from "../../sendspin/wire/client-messages";
import type { Link } from "../../sendspin/wire/link";
import {
  METADATA_ROLE,
  parseMessage,
  PLAYER_ROLE,
  readTimestamp,
  type Message,
} from "../../sendspin/wire/messages";
import { failureOf, ProtocolError } from "../../sendspin/wire/protocol-error";
import type { SpeakerFacts, SpeakerIdentity } from "../contract/speakers";
import { NoiseChannel, refuseInit, type Channel, type ChannelListener, type Self } from "./channel";
import { CleartextChannel } from "./cleartext-channel";
import { factsOf } from "./facts";

/** For each step: its hello, new keys, and its first state as a player. */
const ANSWER_WITHIN_MS = 8000;
export const SPEAKER_MESSAGES = { perSecond: 500, burst: 2000 };
/** Each of these may reach the main thread. */
const STATES = { perSecond: 100, burst: 500 };
/** In cleartext a speaker reports its state, and only then decides whether to stay. */
const DECIDING_MS = 400;
/** A speaker is unavailable until it has set its clock, which takes less than this. */
const AVAILABLE_WITHIN_MS = 4000;
const PAIRING_MESSAGE = /^(client\/pair-|pair\/)/;

/** How a connection ended: the speaker said goodbye, or did what `failure` says. */
export type Ending = { goodbye: string } | { failure: string; isRefusal?: boolean };

/** "idle" and "playing" give it its roles. */
export type Purpose = "none" | "idle" | "playing" | { pairing: object };

export interface Owner {
  /** Throws a ProtocolError for one that is not wanted. The identity is only claimed so far. */
  keyFor(identity: SpeakerIdentity): Psk;
  /** It waits for `declare`, after its hello and after new keys. */
  onGreeted(connection: Connection): void;
  /** It has let us in, or has reported a state. */
  onChange(connection: Connection): void;
  onPairingMessage(message: Message): void;
  onEnded(connection: Connection, ending: Ending): void;
}

/** One connection to one speaker, from its first message to its goodbye. */
export class Connection {
  hello: ClientHello | null = null;
  facts: SpeakerFacts | null = null;
  purpose: Purpose | null = null;
  /** It has not turned us away in favour of another server. */
  isAdmitted = false;
  player: PlayerState | null = null;
  available = false;
  staysUnavailable = false;
  /** Who it says that it is, even if its hello is then refused. */
  claimed: SpeakerIdentity | null = null;
  /** Its first message was that of a Sendspin speaker. */
  private isSpeaker = false;
  /** It has left our sound, or has become unavailable. */
  hasLeft = false;
  /** How many pairing activations it has had under the present keys. */
  pairingIndex = 0;
  private channel: Channel | null = null;
  private stage: "opening" | "greeted" | "active" | "rekeying" | "closed" = "opening";
  private arrivalUs = 0;
  private readonly messages = new Allowance(SPEAKER_MESSAGES);
  private readonly states = new Allowance(STATES);
  private deadline: NodeJS.Timeout | undefined;
  private deciding: NodeJS.Timeout | undefined;
  private unavailable: NodeJS.Timeout | undefined;

  constructor(
    readonly link: Link,
    private readonly self: Self,
    public owner: Owner,
  ) {
    link.listen({
      onMessage: (data, isBinary, arrivalUs) => this.receive(data, isBinary, arrivalUs),
      onLost: (failure) => this.end({ failure }),
      hasAudioInHand: () => false,
    });
    this.awaitAnswer();
  }

  /** Null without encryption. */
  get noise(): NoiseChannel | null {
    return this.channel instanceof NoiseChannel ? this.channel : null;
  }

  /** Nothing else may be sent while keys change. */
  get isSettled(): boolean {
    return this.stage === "greeted" || this.stage === "active";
  }

  get hasRoles(): boolean {
    return this.purpose === "idle" || this.purpose === "playing";
  }

  get takesMetadata(): boolean {
    return this.hello?.supported_roles.includes(METADATA_ROLE) ?? false;
  }

  declare(purpose: Purpose): void {
    if (!this.isSettled || (purpose === this.purpose && this.stage === "active")) return;
    const { hasRoles: hadRoles, purpose: before } = this;
    this.purpose = purpose;
    this.stage = "active";
    const pairing = typeof purpose === "object" ? purpose.pairing : undefined;
    if (pairing) this.pairingIndex++;
    this.send("server/activate", {
      activities: pairing ? ["pairing"] : purpose === "playing" ? ["playback"] : [],
      active_roles: this.hasRoles
        ? [PLAYER_ROLE, ...(this.takesMetadata ? [METADATA_ROLE] : [])]
        : [],
      pairing,
    });
    if (before === null) this.showGroup(null);
    if (this.hasRoles && !hadRoles) this.showTrack(null);
    if (!this.hasRoles && this.noise) this.player = null;
    if (this.hasRoles && !this.player) this.awaitAnswer();
    else clearTimeout(this.deadline);
  }

  rekey(psk: Psk): void {
    this.stage = "rekeying";
    this.noise?.rekey(psk);
    this.awaitAnswer();
  }

  send(type: string, payload: object): void {
    if (this.stage === "active") this.channel?.send(type, payload);
  }

  sendAudio(localUs: number, payload: Uint8Array): void {
    if (this.stage === "active") this.channel?.sendAudio(localUs, payload);
  }

  /** Null: it is by itself, and silent. */
  showGroup(playing: { id: string; name: string } | null): void {
    this.send("group/update", {
      playback_state: playing ? "playing" : "stopped",
      // The reference client takes only an id that looks like a key.
      group_id: createHash("sha256")
        .update(this.self.keys.publicKey)
        .update(playing?.id ?? `alone ${this.facts?.clientId}`)
        .digest("base64url"),
      group_name: playing?.name ?? this.self.name,
    });
  }

  showTrack(track: { title: string; artist: string | null } | null): void {
    if (!this.takesMetadata) return;
    const metadata = {
      timestamp: Math.round(nowUs()),
      title: track?.title,
      artist: track?.artist ?? undefined,
    };
    this.send("server/state", { metadata });
  }

  /** Its owner hears no more of it. */
  close(): Promise<void> {
    this.stage = "closed";
    clearTimeout(this.deadline);
    clearTimeout(this.deciding);
    clearTimeout(this.unavailable);
    return this.link.close();
  }

  private receive(data: Buffer, isBinary: boolean, arrivalUs: number): void {
    this.arrivalUs = arrivalUs;
    try {
      if (!this.messages.take(arrivalUs)) throw new ProtocolError("sent too many messages");
      if (this.channel) this.channel.receive(data, isBinary);
      else this.open(data);
    } catch (error) {
      this.end({ failure: failureOf(error), isRefusal: this.isSpeaker && this.stage !== "active" });
    }
  }

  /** The first message shows which dialect it speaks. */
  private open(data: Buffer): void {
    const { link, self } = this;
    const first = orElse(() => parseMessage(data), null);
    const listener: ChannelListener = {
      onKeys: () => this.onKeys(),
      onMessage: (message) => this.onMessage(message),
    };
    this.isSpeaker = first?.type === "client/hello" || first?.type === "client/init";
    if (first?.type === "client/hello") {
      this.channel = new CleartextChannel(link, self, first.payload, listener);
      this.claimed = { clientId: this.channel.clientId, encrypted: false };
      this.owner.keyFor(this.claimed);
      return this.greet(this.channel, first.payload);
    }
    if (first?.type !== "client/init")
      throw refuseInit(link, "malformed", "is not a Sendspin speaker");
    const noise = new NoiseChannel(link, self, first.payload, listener);
    this.channel = noise;
    this.claimed = { clientId: noise.clientId, encrypted: true };
    noise.open(data, this.owner.keyFor(this.claimed));
  }

  private onKeys(): void {
    this.pairingIndex = 0;
    if (!this.hello) return this.channel?.send("server/hello", { name: this.self.name });
    this.stage = "greeted";
    this.owner.onGreeted(this);
  }

  private greet({ clientId }: Channel, payload: Message["payload"]): void {
    this.hello = readClientHello(payload);
    this.facts = factsOf(this.hello, { clientId, encrypted: this.noise !== null });
    this.stage = "greeted";
    this.owner.onGreeted(this);
  }

  private onMessage(message: Message): void {
    const { type, payload } = message;
    if (type === "client/goodbye") return this.end({ goodbye: readGoodbye(payload).reason });
    if (type === "client/hello" && this.channel && !this.hello)
      return this.greet(this.channel, payload);
    if (this.stage !== "active" || type === "client/hello")
      throw new ProtocolError("sent a message out of turn");
    if (PAIRING_MESSAGE.test(type)) return this.owner.onPairingMessage(message);
    if (type === "client/time") this.tellTime(payload);
    if (type === "client/state") this.readState(payload);
    if (type === "client/leave") this.hasLeft = true;
    if (!this.isAdmitted) this.admit();
    else if (type === "client/state" || type === "client/leave") this.owner.onChange(this);
  }

  private tellTime(payload: Message["payload"]): void {
    this.send("server/time", {
      client_transmitted: readTimestamp(payload.client_transmitted, "client/time"),
      server_received: Math.round(this.arrivalUs),
      server_transmitted: Math.round(nowUs()),
    });
  }

  private readState(payload: Message["payload"]): void {
    if (!this.states.take(this.arrivalUs)) throw new ProtocolError("sent too many states");
    const available = readAvailable(payload.available);
    this.hasLeft ||= this.available && !available;
    this.available = available;
    this.watchAvailability();
    if (!payload.player || (this.noise && !this.hasRoles)) return;
    this.player = readPlayerState(payload.player);
    clearTimeout(this.deadline);
  }

  private watchAvailability(): void {
    if (this.available) {
      clearTimeout(this.unavailable);
      this.unavailable = undefined;
      this.staysUnavailable = false;
      return;
    }
    this.unavailable ??= setTimeout(() => {
      this.staysUnavailable = true;
      this.owner.onChange(this);
    }, AVAILABLE_WITHIN_MS);
  }

  private admit(): void {
    const admit = (): void => {
      this.isAdmitted = true;
      this.owner.onChange(this);
    };
    if (this.noise || this.purpose === "playing") admit();
    else this.deciding ??= setTimeout(admit, DECIDING_MS);
  }

  private awaitAnswer(): void {
    clearTimeout(this.deadline);
    this.deadline = setTimeout(
      () => this.end({ failure: "did not finish connecting" }),
      ANSWER_WITHIN_MS,
    );
  }

  private end(ending: Ending): void {
    if (this.stage === "closed") return;
    void this.close();
    this.owner.onEnded(this, ending);
  }
}
