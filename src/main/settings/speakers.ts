import * as z from "zod";
import { delayField, nameField, volumeField } from "../../shared/fields";
import { listeningPortField } from "../../shared/speakers";
import { timerFields } from "./timers";
import { tuningFields } from "./tuning";

const speaker = z.looseObject({
  id: z.uuid(),
  name: nameField,
  volume: volumeField,
  muted: z.boolean().default(false),
  maxVolume: volumeField.default(100),
  delayMs: delayField.default(0),
  ...tuningFields,
  ...timerFields,
  /** Where it was last. Null for one that dials us. */
  url: z
    .url({ protocol: /^wss?$/, error: "Not a ws:// URL" })
    .regex(/^[^#]*$/, "A speaker's URL cannot have a #")
    .nullable(),
  /** By which mDNS finds it again. */
  service: z.string().optional(),
  /** Whatever has first answered as this speaker. No other gets its sound. */
  identity: z.object({ clientId: z.string(), encrypted: z.boolean() }).nullable().default(null),
  model: z.string().nullable().default(null),
  pairsBy: z.array(z.enum(["token", "code"])).default(() => []),
  /** How far ahead it last asked for its audio. */
  bufferMs: delayField.optional(),
});

export const storedSpeakersSchema = z.array(speaker).default(() => []);
export const storedSpeakerPortSchema = listeningPortField.nullable().default(null);

export type StoredSpeaker = z.infer<typeof speaker>;
