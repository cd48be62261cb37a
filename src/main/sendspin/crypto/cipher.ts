import { createCipheriv, createDecipheriv, createSecretKey } from "node:crypto";
import { chacha20poly1305 } from "@noble/ciphers/chacha.js";
import { ProtocolError } from "../wire/protocol-error";

/** The one that rooms choose, since the processor does it. */
export const AES_SUITE = "25519_AESGCM_SHA256";
export const SUITES = [AES_SUITE, "25519_ChaChaPoly_SHA256"] as const;
export type Suite = (typeof SUITES)[number];

const TAG_BYTES = 16;

interface Aead {
  writeCount(nonce: Buffer, count: number): void;
  seal(nonce: Buffer, plaintext: Uint8Array, associated?: Uint8Array): Buffer;
  open(nonce: Buffer, message: Buffer, associated?: Uint8Array): Buffer;
}

function aesGcm(bytes: Uint8Array): Aead {
  const key = createSecretKey(bytes);
  return {
    writeCount: (nonce, count) => nonce.writeUIntBE(count, 6, 6),
    seal(nonce, plaintext, associated) {
      const cipher = createCipheriv("aes-256-gcm", key, nonce);
      if (associated) cipher.setAAD(associated);
      return Buffer.concat([cipher.update(plaintext), cipher.final(), cipher.getAuthTag()]);
    },
    open(nonce, message, associated) {
      const decipher = createDecipheriv("aes-256-gcm", key, nonce);
      if (associated) decipher.setAAD(associated);
      decipher.setAuthTag(message.subarray(-TAG_BYTES));
      const plaintext = decipher.update(message.subarray(0, -TAG_BYTES));
      decipher.final();
      return plaintext;
    },
  };
}

/** Electron's crypto lacks this one. */
function chaChaPoly(key: Uint8Array): Aead {
  const bufferOf = ({ buffer, byteOffset, length }: Uint8Array): Buffer =>
    Buffer.from(buffer, byteOffset, length);
  return {
    writeCount: (nonce, count) => nonce.writeUIntLE(count, 4, 6),
    seal: (nonce, plaintext, associated) =>
      bufferOf(chacha20poly1305(key, nonce, associated).encrypt(plaintext)),
    open: (nonce, message, associated) =>
      bufferOf(chacha20poly1305(key, nonce, associated).decrypt(message)),
  };
}

/** One direction of a session. Each message uses up a nonce, so order matters. */
export class Cipher {
  private readonly aead: Aead;
  private readonly nonce = Buffer.alloc(12);
  private count = 0;

  constructor(key: Uint8Array, suite: Suite) {
    this.aead = suite === AES_SUITE ? aesGcm(key) : chaChaPoly(key);
  }

  encrypt(plaintext: Uint8Array, associated?: Uint8Array): Buffer {
    return this.aead.seal(this.nextNonce(), plaintext, associated);
  }

  /** The result shares no memory with `message`. */
  decrypt(message: Buffer, associated?: Uint8Array): Buffer {
    if (message.length < TAG_BYTES) {
      throw new ProtocolError("sent a message too short to be encrypted");
    }
    try {
      return this.aead.open(this.nextNonce(), message, associated);
    } catch {
      throw new ProtocolError("sent a message that could not be decrypted");
    }
  }

  private nextNonce(): Buffer {
    this.aead.writeCount(this.nonce, this.count++);
    return this.nonce;
  }
}
