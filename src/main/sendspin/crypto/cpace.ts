// CPACE-X25519-SHA512 (draft-irtf-cfrg-cpace-21) with mutual confirmation. The server is the
// initiator.

import { createHash, createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import { Field } from "@noble/curves/abstract/modular.js";
import { bytesToNumberLE } from "@noble/curves/utils.js";
import { ProtocolError } from "../wire/protocol-error";
import { KEY_BYTES, keyPairOf, sharedSecret } from "./x25519";

const DOMAIN = Buffer.from("CPace255");
const HASH_BLOCK_BYTES = 128;
const CURVE_A = 486662n;
const field = Field(2n ** 255n - 19n, { isLE: true });

/** The draft's lv_cat. Every part here is under 128 bytes, so each length is one byte. */
function withLengths(...parts: Uint8Array[]): Buffer {
  return Buffer.concat(parts.flatMap((part) => [Uint8Array.of(part.length), part]));
}

function sha512(...parts: Uint8Array[]): Buffer {
  return createHash("sha512").update(Buffer.concat(parts)).digest();
}

/** Elligator 2, without a branch on the secret. */
function mapToCurve(r: bigint): bigint {
  const divisor = field.create(1n + 2n * r * r);
  const v = field.create(-CURVE_A * field.pow(divisor, field.ORDER - 2n));
  const sign = field.pow(field.create(v * (v * (v + CURVE_A) + 1n)), (field.ORDER - 1n) / 2n);
  return field.create(sign * v - (1n - sign) * (CURVE_A / 2n));
}

function generatorOf(password: Uint8Array, sessionId: Uint8Array): Uint8Array {
  const padding = Buffer.alloc(HASH_BLOCK_BYTES - 1 - withLengths(DOMAIN, password).length);
  const hash = sha512(withLengths(DOMAIN, password, padding, Buffer.alloc(0), sessionId));
  return field.toBytes(mapToCurve(BigInt.asUintN(255, bytesToNumberLE(hash.subarray(0, 32)))));
}

export interface CpaceKeys {
  /** Worth something only once `confirms` has said so. */
  sessionKey: Buffer;
  tag: Buffer;
  confirms(theirTag: Buffer): boolean;
}

export interface Cpace {
  share: Buffer;
  finish(theirShare: Buffer): CpaceKeys;
}

export function beginCpace(side: "server" | "client", password: Buffer, sessionId: Buffer): Cpace {
  const scalar = keyPairOf(randomBytes(KEY_BYTES));
  const share = sharedSecret(scalar, generatorOf(password, sessionId));
  const finish = (theirShare: Buffer): CpaceKeys => {
    let secret: Buffer;
    try {
      secret = sharedSecret(scalar, theirShare);
    } catch {
      throw new ProtocolError("sent a pairing key that is not valid");
    }
    const isServer = side === "server";
    const ours = withLengths(share, Buffer.from(side));
    const theirs = withLengths(theirShare, Buffer.from(isServer ? "client" : "server"));
    const prefix = withLengths(Buffer.from("CPace255_ISK"), sessionId, secret);
    const sessionKey = isServer ? sha512(prefix, ours, theirs) : sha512(prefix, theirs, ours);
    const macKey = sha512(Buffer.from("CPaceMac"), sessionId, sessionKey);
    const tagOf = (part: Buffer): Buffer => createHmac("sha512", macKey).update(part).digest();
    return {
      sessionKey,
      tag: tagOf(ours),
      confirms: (theirTag) => timingSafeEqual(theirTag, tagOf(theirs)),
    };
  };
  return { share, finish };
}
