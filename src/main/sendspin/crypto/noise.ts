// Noise_KKpsk2_25519_AESGCM_SHA256. A Sendspin client is always the responder. Of the two suites
// this is the one that Electron's crypto has.

import {
  createCipheriv,
  createDecipheriv,
  createHash,
  createHmac,
  createSecretKey,
  randomBytes,
  type KeyObject,
} from "node:crypto";
import { ProtocolError } from "../wire/protocol-error";
import { KEY_BYTES, keyPairOf, sharedSecret, type KeyPair } from "./x25519";

export const SUITE = "25519_AESGCM_SHA256";

const TAG_BYTES = 16;
const NOTHING = Buffer.alloc(0);

/** One direction of a session. Each message uses up a nonce, so order matters. */
export class Cipher {
  private readonly key: KeyObject;
  private readonly nonce = Buffer.alloc(12);
  private count = 0;

  constructor(key: Uint8Array) {
    this.key = createSecretKey(key);
  }

  encrypt(plaintext: Uint8Array, associated?: Uint8Array): Buffer {
    const cipher = createCipheriv("aes-256-gcm", this.key, this.nextNonce());
    if (associated) cipher.setAAD(associated);
    return Buffer.concat([cipher.update(plaintext), cipher.final(), cipher.getAuthTag()]);
  }

  /** The result shares no memory with `message`. */
  decrypt(message: Buffer, associated?: Uint8Array): Buffer {
    const tagStart = message.length - TAG_BYTES;
    if (tagStart < 0) throw new ProtocolError("sent a message too short to be encrypted");
    const decipher = createDecipheriv("aes-256-gcm", this.key, this.nextNonce());
    if (associated) decipher.setAAD(associated);
    decipher.setAuthTag(message.subarray(tagStart));
    const plaintext = decipher.update(message.subarray(0, tagStart));
    try {
      decipher.final();
    } catch {
      throw new ProtocolError("sent a message that could not be decrypted");
    }
    return plaintext;
  }

  private nextNonce(): Buffer {
    this.nonce.writeUIntBE(this.count++, 6, 6);
    return this.nonce;
  }
}

/** The Noise specification's SymmetricState, from the point where both static keys are mixed in. */
export class SymmetricState {
  // The protocol name is exactly one hash long, so it is used as it is.
  hash: Buffer = Buffer.from(`Noise_KKpsk2_${SUITE}`);
  private chainingKey = this.hash;
  private key: Buffer = NOTHING;

  constructor(prologue: Uint8Array, initiatorKey: Uint8Array, responderKey: Uint8Array) {
    for (const data of [prologue, initiatorKey, responderKey]) this.mixHash(data);
  }

  mixEphemeral(publicKey: Uint8Array): void {
    this.mixHash(publicKey);
    this.mixKey(publicKey);
  }

  mixKey(material: Uint8Array): void {
    [this.chainingKey, this.key] = this.derive(material);
  }

  mixPsk(psk: Uint8Array): void {
    const [chainingKey, hashInput, key] = this.derive(psk);
    this.chainingKey = chainingKey;
    this.mixHash(hashInput);
    this.key = key;
  }

  // In this pattern every payload follows a new key, so its nonce is always zero.
  encryptAndHash(plaintext: Uint8Array): Buffer {
    const message = new Cipher(this.key).encrypt(plaintext, this.hash);
    this.mixHash(message);
    return message;
  }

  decryptAndHash(message: Buffer): Buffer {
    const plaintext = new Cipher(this.key).decrypt(message, this.hash);
    this.mixHash(message);
    return plaintext;
  }

  split(): { fromInitiator: Cipher; fromResponder: Cipher } {
    const [first, second] = this.derive(NOTHING);
    return { fromInitiator: new Cipher(first), fromResponder: new Cipher(second) };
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
  const state = new SymmetricState(prologue, serverKey, identity.publicKey);
  const serverEphemeral = message.subarray(0, KEY_BYTES);
  state.mixEphemeral(serverEphemeral);
  try {
    state.mixKey(sharedSecret(identity, serverEphemeral));
    state.mixKey(sharedSecret(identity, serverKey));
  } catch {
    throw new ProtocolError("sent a key that is not valid");
  }
  return {
    payload: state.decryptAndHash(message.subarray(KEY_BYTES)),
    answer(psk) {
      const ephemeral = keyPairOf(randomBytes(KEY_BYTES));
      state.mixEphemeral(ephemeral.publicKey);
      state.mixKey(sharedSecret(ephemeral, serverEphemeral));
      state.mixKey(sharedSecret(ephemeral, serverKey));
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
