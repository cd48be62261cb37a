import { randomBytes } from "node:crypto";
import { SymmetricState, type Session } from "../../../sendspin/crypto/noise";
import { keyPairOf, sharedSecret, type KeyPair } from "../../../sendspin/crypto/x25519";
import { pskIdOf, SENTINEL } from "../trust/keyring";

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
    const state = new SymmetricState(prologue, this.identity.publicKey, clientKey);
    const ephemeral = createIdentity();
    state.mixEphemeral(ephemeral.publicKey);
    state.mixKey(sharedSecret(ephemeral, clientKey));
    state.mixKey(sharedSecret(this.identity, clientKey));
    const choice = JSON.stringify({ psk_id: pskIdOf(named.key), psk_category: named.category });
    const message = Buffer.concat([ephemeral.publicKey, state.encryptAndHash(Buffer.from(choice))]);

    this.pending = (reply) => {
      const theirs = reply.subarray(0, 32);
      state.mixEphemeral(theirs);
      state.mixKey(sharedSecret(ephemeral, theirs));
      state.mixKey(sharedSecret(this.identity, theirs));
      state.mixPsk(used.key);
      state.decryptAndHash(reply.subarray(32));
      const { fromInitiator: outgoing, fromResponder: incoming } = state.split();
      return { incoming, outgoing, handshakeHash: state.hash };
    };
    return { data: message.toString("base64url") };
  }

  finish({ data }: { data?: unknown }): void {
    this.session = this.pending?.(Buffer.from(String(data), "base64url")) ?? this.session;
    this.pending = null;
  }
}
