import { createHash } from "node:crypto";

/** Long-term, pairing or Sentinel. */
export type PskCategory = "lt" | "pr" | "sn";

export interface Psk {
  category: PskCategory;
  key: Buffer;
}

export const SENTINEL: Psk = {
  category: "sn",
  key: createHash("sha256").update("sendspin-sentinel-psk-v1").digest(),
};

export function pskIdOf(key: Uint8Array): string {
  return createHash("sha256").update("sendspin-psk-id-v1").update(key).digest("base64url");
}
