import { randomBytes } from "node:crypto";
import { UserError } from "../../base/errors";
import type { Credentials, PairingToken } from "../contract";
import { KEY_BYTES, keyPairOf } from "./x25519";

/** RFC 4648 base32, with 9 in the place of 2. */
const TOKEN_ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZ934567";

export function createSecret(): string {
  return randomBytes(KEY_BYTES).toString("base64url");
}

export function createCredentials(): Credentials {
  return {
    privateKey: createSecret(),
    pairingPsk: createSecret(),
    pairings: [],
    lastPlaybackServerId: null,
  };
}

export function clientIdOf(credentials: Credentials): string {
  const { publicKey } = keyPairOf(Buffer.from(credentials.privateKey, "base64url"));
  return publicKey.toString("base64url");
}

/** A secret: whoever holds it can pair a server with the room, at any time. */
export function pairingTokenOf(credentials: Credentials): string {
  const parts = [clientIdOf(credentials), credentials.pairingPsk];
  return encodeToken(Buffer.concat(parts.map((part) => Buffer.from(part, "base64url"))));
}

export function encodeToken(payload: Uint8Array): string {
  const bits = Array.from(payload, (byte) => byte.toString(2).padStart(8, "0")).join("");
  const body = bits.replace(/.{1,5}/g, (group) =>
    TOKEN_ALPHABET.charAt(parseInt(group.padEnd(5, "0"), 2)),
  );
  return `SP:0${body}`;
}

/** Takes a token as it is pasted: in any case, with or without "SP:", and broken over lines. */
export function decodeToken(typed: string): PairingToken {
  const text = typed.replace(/\s+/g, "").toUpperCase().replace(/^SP:/, "");
  const values = Array.from(text.slice(1).replaceAll("2", "9"), (one) =>
    TOKEN_ALPHABET.indexOf(one),
  );
  if (!text.startsWith("0") || values.includes(-1)) {
    throw new UserError('That is not a pairing token, which begins with "SP:0"');
  }
  const bits = values.map((value) => value.toString(2).padStart(5, "0")).join("");
  const bytes = Buffer.from((bits.match(/.{8}/g) ?? []).map((byte) => parseInt(byte, 2)));
  if (bytes.length < 2 * KEY_BYTES) throw new UserError("The pairing token is cut short");
  return {
    clientId: bytes.toString("base64url", 0, KEY_BYTES),
    psk: bytes.toString("base64url", KEY_BYTES, 2 * KEY_BYTES),
  };
}
