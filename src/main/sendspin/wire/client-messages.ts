// The JSON messages that a speaker sends. Unknown fields are dropped.

import * as z from "zod";
import { delayField, volumeField } from "../../../shared/fields";
import { displayText, key, name, reader } from "./messages";

const MAX_LISTED = 256;
const MAX_PENDING_BYTES = 200;

const words = z.array(z.string()).max(MAX_LISTED);
const milliseconds = z.int().min(0);
const base64url = (length: number): z.ZodString =>
  z
    .string()
    .regex(/^[\w-]+$/)
    .length(length);

const format = z.object({
  codec: z.string(),
  channels: z.int(),
  sample_rate: z.int(),
  bit_depth: z.int().nullish(),
});

export type WireFormat = z.infer<typeof format>;

export const readClientId = reader("client/init", key);

const helloSchema = z.object({
  name,
  device_info: z.object({ manufacturer: name, product_name: name }).nullish().catch(null),
  supported_roles: words,
  "player@v1_support": z
    .object({ supported_formats: z.array(format).max(MAX_LISTED), buffer_capacity: z.int().min(0) })
    .nullish(),
  supported_pair_methods: z
    .object({
      pairing_psk: z.object({}).nullish(),
      static_pairing_code: z.object({}).nullish(),
      dynamic_pairing_code: z.object({ formats: words }).nullish(),
    })
    .nullish(),
  unpaired_access: z.object({ enabled: z.boolean() }).nullish(),
});

export type ClientHello = z.infer<typeof helloSchema>;

export const readClientHello = reader("client/hello", helloSchema);

export const readAvailable = reader("client/state", z.boolean());

const playerSchema = z.object({
  volume: volumeField.nullish(),
  muted: z.boolean().nullish(),
  output_delay_ms: delayField,
  required_lead_time_ms: milliseconds,
  min_buffer_ms: delayField,
  supported_commands: words,
  format: format.nullish(),
});

export type PlayerState = z.infer<typeof playerSchema>;

export const readPlayerState = reader("client/state", playerSchema);

export const readGoodbye = reader("client/goodbye", z.object({ reason: z.string() }));

export const readPairAbort = reader("pair/abort", z.object({ reason: z.string() }));

export const readPairPending = reader(
  "client/pair-pending",
  z.object({ pairing_index: z.int(), message: displayText(MAX_PENDING_BYTES) }),
);

export const readClientPairInit = reader(
  "client/pair-init",
  z.object({ pairing_index: z.int(), commit_B: key.nullish() }),
);

export const readClientPairAuth = reader("client/pair-auth", z.object({ pake_msg_2: key }));

export const readClientPairConfirm = reader(
  "client/pair-confirm",
  z.object({ client_kc: base64url(86), wrapped_nonce_B: base64url(64).nullish() }),
);

export const readPairFinalize = reader(
  "client/pair-finalize",
  z.object({ long_term_psk: key.nullish(), wrapped_psk: base64url(64).nullish() }),
);
