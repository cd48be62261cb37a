// X25519 on raw 32-byte keys, which node:crypto takes only in a DER wrapping.

import { createPrivateKey, createPublicKey, diffieHellman, type KeyObject } from "node:crypto";

export const KEY_BYTES = 32;

const PKCS8_PREFIX = Buffer.from("302e020100300506032b656e04220420", "hex");
const SPKI_PREFIX = Buffer.from("302a300506032b656e032100", "hex");

export interface KeyPair {
  privateKey: KeyObject;
  publicKey: Buffer;
}

export function keyPairOf(secret: Uint8Array): KeyPair {
  const key = Buffer.concat([PKCS8_PREFIX, secret]);
  const privateKey = createPrivateKey({ key, format: "der", type: "pkcs8" });
  const spki = createPublicKey(privateKey).export({ format: "der", type: "spki" });
  return { privateKey, publicKey: spki.subarray(SPKI_PREFIX.length) };
}

/** Throws on a public key of low order. */
export function sharedSecret(own: KeyPair, theirs: Uint8Array): Buffer {
  const key = Buffer.concat([SPKI_PREFIX, theirs]);
  const publicKey = createPublicKey({ key, format: "der", type: "spki" });
  return diffieHellman({ privateKey: own.privateKey, publicKey });
}
