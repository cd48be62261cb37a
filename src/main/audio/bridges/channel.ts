import { nowUs } from "../../base/clock";
import { AES_SUITE } from "../../sendspin/crypto/cipher";
import { readHandshake, type Session } from "../../sendspin/crypto/noise";
import { SENTINEL, type PskCategory } from "../../sendspin/crypto/psk";
import { Reassembler } from "../../sendspin/wire/fragments";
import type { Link } from "../../sendspin/wire/link";
import {
  JSON_ID,
  parseJson,
  parseMessage,
  readNoiseHandshake,
  readPskChoice,
  readServerInit,
  type Message,
} from "../../sendspin/wire/messages";
import { ProtocolError, TOO_OLD } from "../../sendspin/wire/protocol-error";
import type { Keyring } from "./trust/keyring";

const REFUSALS = new Map<unknown, string>([
  ["unsupported_version", "does not speak this version of Sendspin"],
  ["unsupported_suite", "does not offer this kind of encryption"],
]);

export interface ChannelListener {
  /** New keys are in place, for the first time or again. */
  onKeys(): void;
  onMessage(message: Message, arrivalUs: number): void;
  /** `message` starts with its ID, and is the listener's to keep. */
  onBinary(message: Buffer, arrivalUs: number): void;
}

/** Carries the messages of one connection. */
export interface Channel {
  /** Empty until the server has named itself, and unproven until it has said hello. */
  readonly serverId: string;
  readonly pskCategory: PskCategory;
  /** Null without encryption. */
  readonly handshakeHash: Buffer | null;
  /** Returns the local time at which the message left. */
  send(type: string, payload: object): number;
  /** Only with encryption. */
  sendBinary?(message: Buffer): void;
  /** Throws ProtocolError, after which the channel is of no more use. */
  receive(data: Buffer, isBinary: boolean, arrivalUs: number): void;
}

/** The opening exchange, Noise, and fragments. */
export class NoiseChannel implements Channel {
  serverId = "";
  pskCategory: PskCategory = "sn";
  private prologue: Buffer;
  private session: Session | null = null;
  private readonly reassembler = new Reassembler();

  constructor(
    private readonly link: Link,
    private readonly keyring: Keyring,
    private readonly listener: ChannelListener,
  ) {
    const clientId = keyring.identity.publicKey.toString("base64url");
    const payload = { client_id: clientId, version: 1, suite: AES_SUITE };
    const init = JSON.stringify({ type: "client/init", payload });
    this.prologue = Buffer.from(init);
    link.send(init);
  }

  get handshakeHash(): Buffer | null {
    return this.session?.handshakeHash ?? null;
  }

  /** In cleartext until there are keys. */
  send(type: string, payload: object): number {
    const json = JSON.stringify({ type, payload });
    const data = this.session ? this.session.outgoing.encrypt(Buffer.from(`\0${json}`)) : json;
    const sentUs = nowUs();
    this.link.send(data);
    return sentUs;
  }

  sendBinary(message: Buffer): void {
    if (this.session) this.link.send(this.session.outgoing.encrypt(message));
  }

  receive(data: Buffer, isBinary: boolean, arrivalUs: number): void {
    if (!this.session) {
      if (isBinary) throw new ProtocolError("sent binary data before the handshake");
      return this.receiveCleartext(data);
    }
    if (!isBinary) throw new ProtocolError("sent cleartext after the handshake");

    const whole = this.reassembler.add(this.session.incoming.decrypt(data));
    if (!whole) return;
    if (whole[0] !== JSON_ID) return this.listener.onBinary(whole, arrivalUs);
    const message = parseMessage(whole.subarray(1));
    if (message.type === "noise/handshake") this.shakeHands(message);
    else this.listener.onMessage(message, arrivalUs);
  }

  private receiveCleartext(data: Buffer): void {
    const message = parseMessage(data);
    if (message.type === "server/error") {
      throw new ProtocolError(REFUSALS.get(message.payload.reason) ?? "refused the connection");
    }
    if (message.type !== (this.serverId ? "noise/handshake" : "server/init")) {
      throw new ProtocolError("did not open with the handshake");
    }
    if (this.serverId) return this.shakeHands(message);
    this.serverId = readServerInit(message.payload).server_id;
    this.prologue = Buffer.concat([this.prologue, data]);
  }

  private shakeHands({ payload }: Message): void {
    const handshake = readHandshake(
      this.keyring.identity,
      Buffer.from(this.serverId, "base64url"),
      this.session?.handshakeHash ?? this.prologue,
      Buffer.from(readNoiseHandshake(payload).data, "base64url"),
    );
    const choice = readPskChoice(parseJson(handshake.payload));
    if (!choice.psk_category) {
      throw new ProtocolError(this.session ? "sent a malformed handshake" : TOO_OLD);
    }
    const held = this.keyring.find(choice.psk_category, choice.psk_id, this.serverId);
    if (!held && this.session) throw new ProtocolError("asked for a key that this room lacks");
    const psk = held ?? SENTINEL;

    const { message, session } = handshake.answer(psk.key);
    // The answer still travels under the old keys.
    this.send("noise/handshake", { data: message.toString("base64url") });
    this.session = session;
    this.pskCategory = psk.category;
    this.listener.onKeys();
  }
}
