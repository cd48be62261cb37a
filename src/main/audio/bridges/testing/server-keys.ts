import { randomBytes } from "node:crypto";
import { AES_SUITE } from "../../../sendspin/crypto/cipher";
import { beginHandshake, type Session } from "../../../sendspin/crypto/noise";
import { SENTINEL } from "../../../sendspin/crypto/psk";
import { keyPairOf, type KeyPair } from "../../../sendspin/crypto/x25519";

export function createIdentity(): KeyPair {
  return keyPairOf(randomBytes(32));
}

/** A server's side of the Noise handshake. */
export class ServerKeys {
  session: Session | null = null;
  private pending: ((reply: Buffer) => Session) | null = null;

  constructor(private readonly identity = createIdentity()) {}

  get id(): string {
    return this.identity.publicKey.toString("base64url");
  }

  get isShakingHands(): boolean {
    return this.pending !== null;
  }

  /** Gives the payload of the first `noise/handshake`. It names one PSK and expects another. */
  start(clientKey: Buffer, prologue: Buffer, named = SENTINEL, used = named): object {
    const client = { key: clientKey, suite: AES_SUITE } as const;
    const handshake = beginHandshake(this.identity, client, prologue, named);
    this.pending = (reply) => handshake.finish(reply, [used]).session;
    return { data: handshake.message.toString("base64url") };
  }

  finish({ data }: { data?: unknown }): void {
    this.session = this.pending?.(Buffer.from(String(data), "base64url")) ?? this.session;
    this.pending = null;
  }
}
