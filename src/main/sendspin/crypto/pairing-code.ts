// What both sides derive when they pair by code.

import { createHash } from "node:crypto";
import { Cipher, type Suite } from "./cipher";

/** Of a code that is made for one attempt, and of one that is printed on a device. */
export const CODE_DIGITS = { dynamic: 6, static: 8 };

function digest(label: string, ...parts: Uint8Array[]): Buffer {
  return createHash("sha256").update(label).update(Buffer.concat(parts)).digest();
}

export function commitmentOf(clientNonce: Buffer): string {
  return digest("sendspin-pair-commit-v1", clientNonce).toString("base64url");
}

export function deriveCode(
  handshakeHash: Buffer,
  serverNonce: Buffer,
  clientNonce: Buffer,
): string {
  const hash = digest("sendspin-pairing-code-derive-v1", handshakeHash, serverNonce, clientNonce);
  const digits = CODE_DIGITS.dynamic;
  return String(BigInt(`0x${hash.toString("hex")}`) % 10n ** BigInt(digits)).padStart(digits, "0");
}

export function sessionIdOf(handshakeHash: Buffer, pairingIndex: number, round: number): Buffer {
  const counters = Buffer.alloc(8);
  counters.writeUInt32BE(pairingIndex, 0);
  counters.writeUInt32BE(round, 4);
  return Buffer.concat([Buffer.from("sendspin-pair-pake-v1"), handshakeHash, counters]);
}

/** Good for one message. */
export function wrapperOf(
  secret: "nonce" | "psk",
  sessionId: Buffer,
  sessionKey: Buffer,
  suite: Suite,
): Cipher {
  return new Cipher(digest(`sendspin-pair-${secret}-wrap-v1`, sessionId, sessionKey), suite);
}
