// What arrives on a command topic. Null: it is not valid.

import { isUtf8 } from "node:buffer";
import { isNo, isYes } from "../../../shared/words";

const MAX_BYTES = 4000;

export function textIn(payload: Buffer): string | null {
  if (payload.length > MAX_BYTES || !isUtf8(payload)) return null;
  return payload.toString().trim() || null;
}

/** Home Assistant sends "40", and its templates "40.0". */
export function volumeIn(text: string): number | null {
  return /^\d{1,3}(\.\d+)?$/.test(text) && Number(text) <= 100 ? Math.round(Number(text)) : null;
}

export function switchIn(text: string): boolean | null {
  return isYes(text) ? true : isNo(text) ? false : null;
}
