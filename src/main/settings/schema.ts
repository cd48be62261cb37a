// The stored formats. What an earlier release wrote must always open: give a new field a default,
// and anything else a new version with a migration. Fields that we do not know are kept.

import * as z from "zod";
import { correctionChanges } from "../../shared/correction";
import { delayField, nameField, volumeField } from "../../shared/fields";
import { keepAwakeField, VOLUME_CONTROLS } from "../../shared/room-settings";
import { storedPairsSchema } from "./cards";
import { storedMixerSchema } from "./mixer";
import { storedTrustSchema } from "./trust";

export const FORMAT_VERSION = 1;

const ratio = z.number().min(0);

export const roomSchema = z.looseObject({
  id: z.uuid(),
  name: nameField,
  volume: volumeField,
  muted: z.boolean(),
  delayMs: delayField,
  /** Null: on, unless it has pairs. */
  enabled: z.boolean().nullable(),
  volumeControl: z.enum(VOLUME_CONTROLS).default("app"),
  maxVolume: volumeField.default(100),
  deviceCeiling: volumeField.nullable().default(null),
  keepAwakeSeconds: keepAwakeField.default(0),
  /** Once the room has been moved: the id that its output's identity gives. */
  outputId: z.uuid().optional(),
  /** The output as it was last seen. */
  output: z.looseObject({
    sink: z.string(),
    description: z.string(),
    portableIdentity: z.string().nullable(),
    hasPairs: z.boolean(),
    format: z.object({
      sampleRate: z.int().positive(),
      bitDepth: z.literal([16, 24, 32]),
      channels: z.int().positive(),
    }),
  }),
});

const group = z.looseObject({
  id: z.string().min(1),
  name: nameField,
  level: volumeField,
  muted: z.boolean(),
  members: z.array(
    z.looseObject({
      room: z.string(),
      ratio,
      /** The ratio when the group was last silent, until its slider is next moved. */
      silentRatio: ratio.optional(),
      mutedByGroup: z.boolean().optional(),
    }),
  ),
});

export const settingsSchema = z.looseObject({
  version: z.literal(FORMAT_VERSION),
  /** The server to dial. Null: wait to be dialled. */
  server: z.string().nullable().default(null),
  rooms: z.array(roomSchema).default(() => []),
  groups: z.array(group).default(() => []),
  /** The default output to go back to, while a group is the default. */
  previousDefaultSink: z.string().nullable().default(null),
  correction: correctionChanges.default(() => ({})),
  cards: storedPairsSchema,
  mixer: storedMixerSchema,
  trust: storedTrustSchema,
});

const key = z.string().regex(/^[\w-]{43}$/, { error: "Not a 32-byte key in base64url" });

export const keysSchema = z.looseObject({
  version: z.literal(FORMAT_VERSION),
  rooms: z
    .record(
      z.string(),
      z.looseObject({
        privateKey: key,
        pairingPsk: key,
        pairings: z.array(z.looseObject({ serverId: key, psk: key })),
        lastPlaybackServerId: key.nullable(),
      }),
    )
    .default(() => ({})),
});

export type Settings = z.infer<typeof settingsSchema>;
export type StoredRoom = z.infer<typeof roomSchema>;
export type StoredGroup = z.infer<typeof group>;

/** A room that has been moved to another output keeps its id, so the output's is stored beside it. */
export function outputIdOf(room: StoredRoom): string {
  return room.outputId ?? room.id;
}
