import { nowUs } from "../../base/clock";
import { orElse } from "../../base/errors";
import { SUITES, type Suite } from "../../sendspin/crypto/cipher";
import { beginHandshake, type Handshake, type Session } from "../../sendspin/crypto/noise";
import { SENTINEL, type Psk } from "../../sendspin/crypto/psk";
import type { KeyPair } from "../../sendspin/crypto/x25519";
import { AUDIO_ID, chunkOf } from "../../sendspin/wire/chunks";
import { readClientId } from "../../sendspin/wire/client-messages";
import { Reassembler } from "../../sendspin/wire/fragments";
import type { Link } from "../../sendspin/wire/link";
import {
  JSON_ID,
  parseMessage,
  readNoiseHandshake,
  type Message,
} from "../../sendspin/wire/messages";
import { ProtocolError } from "../../sendspin/wire/protocol-error";

/** Who the built-in server is. */
export interface Self {
  keys: KeyPair;
  name: string;
}

export interface ChannelListener {
  /** New keys are in place, for the first time or again. */
  onKeys(): void;
  onMessage(message: Message): void;
}

/** Carries the messages of one speaker's connection. */
export interface Channel {
  readonly clientId: string;
  send(type: string, payload: object): void;
  sendAudio(localUs: number, payload: Uint8Array): void;
  /** Throws ProtocolError, after which the channel is of no more use. */
  receive(data: Buffer, isBinary: boolean): void;
}

/** Sends `server/error`, and gives what to throw. */
export function refuseInit(link: Link, reason: string, failure: string): ProtocolError {
  link.send(JSON.stringify({ type: "server/error", payload: { reason } }));
  return new ProtocolError(failure);
}

/** The opening exchange, Noise, and fragments, as a server has them. */
export class NoiseChannel implements Channel {
  readonly clientId: string;
  readonly suite: Suite;
  /** The one that the session is keyed by. */
  psk = SENTINEL;
  private session: Session | null = null;
  private pending: { handshake: Handshake; candidates: Psk[] } | null = null;
  private readonly reassembler = new Reassembler();

  constructor(
    private readonly link: Link,
    private readonly self: Self,
    { version, suite, client_id: clientId }: Message["payload"],
    private readonly listener: ChannelListener,
  ) {
    if (Number.isInteger(version) && version !== 1) {
      throw refuseInit(link, "unsupported_version", "speaks another version of Sendspin");
    }
    const known = SUITES.find((one) => one === suite);
    if (version === 1 && typeof suite === "string" && !known) {
      throw refuseInit(link, "unsupported_suite", "wants an unknown kind of encryption");
    }
    this.clientId = orElse(() => readClientId(clientId), "");
    if (version !== 1 || !known || !this.clientId) {
      throw refuseInit(link, "malformed", "sent a malformed client/init");
    }
    this.suite = known;
  }

  get handshakeHash(): Buffer {
    return this.session?.handshakeHash ?? Buffer.of();
  }

  /** Answers `client/init`. A speaker that lacks the PSK may use the Sentinel instead. */
  open(clientInit: Buffer, psk: Psk): void {
    const payload = { server_id: this.self.keys.publicKey.toString("base64url"), version: 1 };
    const init = JSON.stringify({ type: "server/init", payload });
    this.link.send(init);
    this.shakeHands(Buffer.concat([clientInit, Buffer.from(init)]), psk, [psk, SENTINEL]);
  }

  rekey(psk: Psk): void {
    this.shakeHands(this.handshakeHash, psk, [psk]);
  }

  /** In cleartext until there are keys. */
  send(type: string, payload: object): void {
    const json = JSON.stringify({ type, payload });
    this.link.send(this.session?.outgoing.encrypt(Buffer.from(`\0${json}`)) ?? json);
  }

  sendAudio(localUs: number, payload: Uint8Array): void {
    if (!this.session) return;
    this.link.send(
      this.session.outgoing.encrypt(chunkOf(AUDIO_ID, localUs, payload, localUs - nowUs())),
    );
  }

  receive(data: Buffer, isBinary: boolean): void {
    if (isBinary !== (this.session !== null)) {
      throw new ProtocolError(
        isBinary ? "sent binary data before the handshake" : "sent cleartext after the handshake",
      );
    }
    const whole = this.session && this.reassembler.add(this.session.incoming.decrypt(data));
    if (this.session && whole?.[0] !== JSON_ID) return;
    const message = parseMessage(whole?.subarray(1) ?? data);
    const { pending } = this;
    if (!pending) return this.listener.onMessage(message);
    if (message.type !== "noise/handshake") {
      // What was sent under the old keys, before it knew of the new, may be dropped.
      if (this.session) return;
      throw new ProtocolError("did not answer the handshake");
    }
    const reply = Buffer.from(readNoiseHandshake(message.payload).data, "base64url");
    ({ session: this.session, psk: this.psk } = pending.handshake.finish(
      reply,
      pending.candidates,
    ));
    this.pending = null;
    this.listener.onKeys();
  }

  private shakeHands(prologue: Buffer, psk: Psk, candidates: Psk[]): void {
    const client = { key: Buffer.from(this.clientId, "base64url"), suite: this.suite };
    const handshake = beginHandshake(this.self.keys, client, prologue, psk);
    this.pending = { handshake, candidates };
    this.send("noise/handshake", { data: handshake.message.toString("base64url") });
  }
}
