// Noise KKpsk2. A Sendspin server is always the initiator, whichever side has dialled.

import { createHash, createHmac, randomBytes } from "node:crypto";
import { orElse } from "../../base/errors";
import { ProtocolError } from "../wire/protocol-error";
import { AES_SUITE, Cipher, type Suite } from "./cipher";
import { pskIdOf, type Psk } from "./psk";
import { KEY_BYTES, keyPairOf, sharedSecret, type KeyPair } from "./x25519";

const HASH_BYTES = 32;
const NOTHING = Buffer.alloc(0);

/** The Noise specification's SymmetricState. */
class SymmetricState {
  hash: Buffer;
  private chainingKey: Buffer;
  private key: Buffer = NOTHING;

  /** `known` are the prologue and the static keys, the initiator's first. */
  constructor(
    private readonly suite: Suite,
    known: Uint8Array[],
  ) {
    // Neither name is shorter than a hash, so neither is padded.
    const name = Buffer.from(`Noise_KKpsk2_${suite}`);
    this.hash = name.length > HASH_BYTES ? createHash("sha256").update(name).digest() : name;
    this.chainingKey = this.hash;
    for (const data of known) this.mixHash(data);
  }

  copy(): SymmetricState {
    return Object.assign(new SymmetricState(this.suite, []), this);
  }

  mixSecret(own: KeyPair, theirs: Uint8Array): void {
    try {
      this.mixKey(sharedSecret(own, theirs));
    } catch {
      throw new ProtocolError("sent a key that is not valid");
    }
  }

  mixEphemeral(publicKey: Uint8Array): void {
    this.mixHash(publicKey);
    this.mixKey(publicKey);
  }

  mixPsk(psk: Uint8Array): void {
    const [chainingKey, hashInput, key] = this.derive(psk);
    this.chainingKey = chainingKey;
    this.mixHash(hashInput);
    this.key = key;
  }

  // In this pattern every payload follows a new key, so its nonce is always zero.
  encryptAndHash(plaintext: Uint8Array): Buffer {
    const message = new Cipher(this.key, this.suite).encrypt(plaintext, this.hash);
    this.mixHash(message);
    return message;
  }

  decryptAndHash(message: Buffer): Buffer {
    const plaintext = new Cipher(this.key, this.suite).decrypt(message, this.hash);
    this.mixHash(message);
    return plaintext;
  }

  split(): { fromInitiator: Cipher; fromResponder: Cipher } {
    const [first, second] = this.derive(NOTHING);
    return {
      fromInitiator: new Cipher(first, this.suite),
      fromResponder: new Cipher(second, this.suite),
    };
  }

  private mixKey(material: Uint8Array): void {
    [this.chainingKey, this.key] = this.derive(material);
  }

  private mixHash(data: Uint8Array): void {
    this.hash = createHash("sha256").update(this.hash).update(data).digest();
  }

  private derive(material: Uint8Array): [Buffer, Buffer, Buffer] {
    const secret = createHmac("sha256", this.chainingKey).update(material).digest();
    const expand = (previous: Buffer, index: number): Buffer =>
      createHmac("sha256", secret).update(previous).update(Uint8Array.of(index)).digest();
    const first = expand(NOTHING, 1);
    const second = expand(first, 2);
    return [first, second, expand(second, 3)];
  }
}

export interface Session {
  incoming: Cipher;
  outgoing: Cipher;
  /** The prologue of a later handshake on the same connection. */
  handshakeHash: Buffer;
}

/** Reads the first handshake message, whose payload tells which PSK `answer` needs. */
export function readHandshake(
  identity: KeyPair,
  serverKey: Uint8Array,
  prologue: Uint8Array,
  message: Buffer,
): { payload: Buffer; answer(psk: Uint8Array): { message: Buffer; session: Session } } {
  const state = new SymmetricState(AES_SUITE, [prologue, serverKey, identity.publicKey]);
  const serverEphemeral = message.subarray(0, KEY_BYTES);
  state.mixEphemeral(serverEphemeral);
  state.mixSecret(identity, serverEphemeral);
  state.mixSecret(identity, serverKey);
  return {
    payload: state.decryptAndHash(message.subarray(KEY_BYTES)),
    answer(psk) {
      const ephemeral = keyPairOf(randomBytes(KEY_BYTES));
      state.mixEphemeral(ephemeral.publicKey);
      state.mixSecret(ephemeral, serverEphemeral);
      state.mixSecret(ephemeral, serverKey);
      state.mixPsk(psk);
      const reply = Buffer.concat([ephemeral.publicKey, state.encryptAndHash(Buffer.from("{}"))]);
      const { fromInitiator, fromResponder } = state.split();
      return {
        message: reply,
        session: { incoming: fromInitiator, outgoing: fromResponder, handshakeHash: state.hash },
      };
    },
  };
}

export interface Handshake {
  message: Buffer;
  /** Reads the client's answer, by the first of these PSKs that it has used. */
  finish(reply: Buffer, candidates: Psk[]): { session: Session; psk: Psk };
}

/** A server's side. Its first message names the PSK that it wants used. */
export function beginHandshake(
  identity: KeyPair,
  client: { key: Uint8Array; suite: Suite },
  prologue: Uint8Array,
  named: Psk,
): Handshake {
  const state = new SymmetricState(client.suite, [prologue, identity.publicKey, client.key]);
  const ephemeral = keyPairOf(randomBytes(KEY_BYTES));
  state.mixEphemeral(ephemeral.publicKey);
  state.mixSecret(ephemeral, client.key);
  state.mixSecret(identity, client.key);
  const choice = JSON.stringify({ psk_id: pskIdOf(named.key), psk_category: named.category });
  return {
    message: Buffer.concat([ephemeral.publicKey, state.encryptAndHash(Buffer.from(choice))]),
    finish(reply, candidates) {
      const clientEphemeral = reply.subarray(0, KEY_BYTES);
      state.mixEphemeral(clientEphemeral);
      state.mixSecret(ephemeral, clientEphemeral);
      state.mixSecret(identity, clientEphemeral);
      for (const psk of candidates) {
        const tried = state.copy();
        tried.mixPsk(psk.key);
        if (!orElse(() => tried.decryptAndHash(reply.subarray(KEY_BYTES)), null)) continue;
        const { fromInitiator: outgoing, fromResponder: incoming } = tried.split();
        return { session: { incoming, outgoing, handshakeHash: tried.hash }, psk };
      }
      throw new ProtocolError("does not hold its key");
    },
  };
}
