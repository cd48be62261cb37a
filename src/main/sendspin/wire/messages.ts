// The JSON messages that a server sends. Unknown fields are dropped. Role objects stay unchecked
// in their message, because those of an inactive role must be ignored whatever they hold.

import * as z from "zod";
import { delayField, MAX_NAME_BYTES, truncateUtf8, volumeField } from "../../../shared/fields";
import { isObject } from "../../../shared/objects";
import { ProtocolError } from "./protocol-error";

export const PLAYER_ROLE = "player@v1";
export const CONTROLLER_ROLE = "controller@v1";
export const METADATA_ROLE = "metadata@v1";
export const ARTWORK_ROLE = "artwork@v1";
export const SOURCE_ROLE = "source@v1";

/** The first byte of an encrypted message that holds JSON. */
export const JSON_ID = 0;

export interface Message {
  type: string;
  payload: Record<string, unknown>;
}

export type Send = (type: string, payload: object) => void;

export type GoodbyeReason =
  | "another_server"
  | "shutdown"
  | "restart"
  | "unauthorized"
  | "pairing_required"
  | "concurrent_attempt"
  | "unpaired";

/** Not fatal: a server may have cut a name in the middle of a character. */
const utf8 = new TextDecoder();

export const MAX_JSON_BYTES = 256 * 1024;
export const MAX_JSON_DEPTH = 32;

const [QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] =
  Buffer.from('"\\[]{}');

function isTooDeep(bytes: Uint8Array): boolean {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < bytes.length && depth <= MAX_JSON_DEPTH; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) inString = !inString;
    else if (inString) at += Number(byte === BACKSLASH);
    else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) depth--;
  }
  return depth > MAX_JSON_DEPTH;
}

export function parseJson(bytes: Uint8Array): unknown {
  if (bytes.length > MAX_JSON_BYTES) throw new ProtocolError("sent a message that is too large");
  if (isTooDeep(bytes)) throw new ProtocolError("sent a message that is nested too deeply");
  try {
    return JSON.parse(utf8.decode(bytes));
  } catch {
    throw new ProtocolError("sent a message that is not JSON");
  }
}

export function parseMessage(bytes: Uint8Array): Message {
  const value = parseJson(bytes);
  if (!isObject(value) || typeof value.type !== "string" || !isObject(value.payload)) {
    throw new ProtocolError("sent a message without a type or a payload");
  }
  return { type: value.type, payload: value.payload };
}

export function reader<Value>(what: string, schema: z.ZodType<Value>): (input: unknown) => Value {
  return (input) => {
    const result = schema.safeParse(input);
    if (!result.success) throw new ProtocolError(`sent a malformed ${what}`);
    return result.data;
  };
}

/** 32 bytes in their one spelling, so that equal keys are equal strings. */
export const key = z.string().regex(/^[\w-]{42}[AEIMQUYcgkosw048]$/);

/** A peer's words reach terminals and logs, where control characters would act. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;

/** Text that is only shown. Whatever it is, it is cut to size, and is never a reason to hang up. */
export function displayText(maxBytes: number): z.ZodType<string> {
  return z
    .union([z.string(), z.number()])
    .catch("")
    .transform((value) => String(value).slice(0, maxBytes).replace(UNPRINTABLE, " "))
    .transform((text) => truncateUtf8(text, maxBytes).trim());
}

export const name = displayText(MAX_NAME_BYTES);

const roles = z.array(z.string()).nullish();

export const readServerInit = reader(
  "server/init",
  z.object({ server_id: key, version: z.literal(1) }),
);

export const readNoiseHandshake = reader(
  "noise/handshake",
  z.object({ data: z.string().regex(/^[\w-]+$/) }),
);

export const readPskChoice = reader(
  "handshake",
  z.object({ psk_id: key, psk_category: z.enum(["lt", "pr", "sn"]).optional() }),
);

export const readServerHello = reader("server/hello", z.object({ name }));

export const readActivate = reader(
  "server/activate",
  z.object({
    activities: z.array(z.string()),
    active_roles: roles,
    pairing: z.unknown().optional(),
  }),
);

export const readPairingParameters = reader(
  "server/activate",
  z.object({ method: z.string(), format: z.string().nullish() }),
);

export const readPairInit = reader("server/pair-init", z.object({ nonce_A: key.nullish() }));

export const readPairAuth = reader("server/pair-auth", z.object({ pake_msg_1: key }));

export const readPairConfirm = reader(
  "server/pair-confirm",
  z.object({ server_kc: z.string().regex(/^[\w-]{86}$/) }),
);

export function readTimestamp(value: unknown, what = "server/time"): number {
  if (typeof value === "number" && Number.isSafeInteger(value)) return value;
  throw new ProtocolError(`sent a malformed ${what}`);
}

/** Checked by hand, because these replies are nearly all the work of an idle room. */
export function readServerTime(payload: Message["payload"]): {
  probeUs: number;
  receivedUs: number;
  sentUs: number;
} {
  return {
    probeUs: readTimestamp(payload.client_transmitted),
    receivedUs: readTimestamp(payload.server_received),
    sentUs: readTimestamp(payload.server_transmitted),
  };
}

export const readGroupUpdate = reader(
  "group/update",
  z.object({
    playback_state: z.enum(["playing", "stopped"]),
    group_id: z.string().max(1024),
    group_name: name,
  }),
);

export const readCommandName = reader("server/command", z.object({ command: z.string() }));

export const readPlayerCommand = reader(
  "server/command",
  z.discriminatedUnion("command", [
    z.object({ command: z.literal("volume"), volume: volumeField }),
    z.object({ command: z.literal("mute"), mute: z.boolean() }),
    z.object({ command: z.literal("set_output_delay"), output_delay_ms: delayField }),
  ]),
);

export const readStreamFormat = reader(
  "stream/start",
  z.object({
    codec: z.string(),
    sample_rate: z.int(),
    channels: z.int(),
    bit_depth: z.int().nullish(),
  }),
);

export const readStreamClear = reader(
  "stream/clear",
  z.object({ from_timestamp: z.int().nullish(), roles }),
);

export const readStreamEnd = reader("stream/end", z.object({ roles }));
