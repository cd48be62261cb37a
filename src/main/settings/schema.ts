// The stored formats. What an earlier release wrote must always open: give a new field a default,
// and anything else a new version with a migration. Fields that we do not know are kept.

import * as z from "zod";
import { correctionChanges } from "../../shared/correction";
import { delayField, nameField, volumeField } from "../../shared/fields";
import { keepAwakeField, VOLUME_CONTROLS } from "../../shared/room-settings";
import { storedAmplifiersSchema } from "./amplifiers";
import { storedPairsSchema } from "./cards";
import { storedInputChannelsSchema, storedLineInsSchema, storedOffersSchema } from "./line-in";
import { storedMixerSchema } from "./mixer";
import { storedMqttSchema } from "./mqtt";
import { storedSpeakerPortSchema, storedSpeakersSchema } from "./speakers";
import { storedSleepTimersSchema, timerFields } from "./timers";
import { storedTrustSchema } from "./trust";
import { tuningFields } from "./tuning";

export const FORMAT_VERSION = 1;

const ratio = z.number().min(0);

const place = z.looseObject({
  model: z.string(),
  port: z.string(),
  connector: z.string(),
  pcm: z.string(),
});

export const roomSchema = z.looseObject({
  id: z.uuid(),
  name: nameField,
  volume: volumeField,
  muted: z.boolean(),
  delayMs: delayField,
  ...tuningFields,
  ...timerFields,
  /** Null: on, unless it has pairs or has never had a plug in it. */
  enabled: z.boolean().nullable(),
  volumeControl: z.enum(VOLUME_CONTROLS).default("app"),
  /** The answer to the offer of `device`. A room that has accepted changes once it is plugged in. */
  controlOffer: z.enum(["accepted", "settled"]).optional(),
  /** Until somebody chooses a volume: the most that the room has when Roomtone first plays to it. */
  firstVolume: volumeField.optional(),
  /** Its output as last seen, and which sink of which run that was. Absent in an earlier release's. */
  outputHad: z
    .looseObject({
      volume: z.number(),
      muted: z.boolean(),
      sink: z.string().optional(),
      instance: z.string().optional(),
    })
    .nullable()
    .optional(),
  maxVolume: volumeField.default(100),
  deviceCeiling: volumeField.nullable().default(null),
  keepAwakeSeconds: keepAwakeField.default(0),
  /** Once the room has been moved: the id that its output's identity gives. */
  outputId: z.uuid().optional(),
  /** The rooms that this output may be. It stays switched off until the user has said. */
  mightBe: z.array(z.string()).optional(),
  /** For a virtual sink that may be passing: a digest of the settings that its room began with. */
  passing: z.string().optional(),
  /** The output as it was last seen. */
  output: z.looseObject({
    sink: z.string(),
    description: z.string(),
    portableIdentity: z.string().nullable(),
    /** What names the output for good. Its pairs' keys begin with it. */
    key: z.string().optional(),
    /** For a whole output: where it was. */
    seen: z.looseObject({ exact: z.string(), place: place.nullable() }).optional(),
    hasPairs: z.boolean(),
    /** Its card has never sensed a plug in it. */
    neverPlugged: z.boolean().optional(),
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
  /** What it had before a server's group slider bent its ratios. */
  savedBalance: z.object({ level: volumeField, ratios: z.record(z.string(), ratio) }).optional(),
  members: z.array(
    z.looseObject({
      /** The id of a room or a speaker. */
      room: z.string(),
      ratio,
      /** The ratio when the group was last silent, until its slider is next moved. */
      silentRatio: ratio.optional(),
      mutedByGroup: z.boolean().optional(),
    }),
  ),
});

const turnedDown = z.looseObject({
  sink: z.string(),
  /** In per cent. With `to` null, it was muted instead. */
  from: z.number(),
  to: z.number().nullable(),
});

export const settingsSchema = z.looseObject({
  version: z.literal(FORMAT_VERSION),
  /** The server to dial. Null: wait to be dialled. */
  server: z.string().nullable().default(null),
  rooms: z.array(roomSchema).default(() => []),
  speakers: storedSpeakersSchema,
  /** On which speakers may dial us. Null: none. */
  speakerPort: storedSpeakerPortSchema,
  groups: z.array(group).default(() => []),
  lineIns: storedLineInsSchema,
  offers: storedOffersSchema,
  inputChannels: storedInputChannelsSchema,
  amplifiers: storedAmplifiersSchema,
  sleepTimers: storedSleepTimersSchema,
  mqtt: storedMqttSchema,
  /** The default output to go back to, while a group is the default. */
  previousDefaultSink: z.string().nullable().default(null),
  /** The group or the room whose sink Roomtone makes the default output whenever it runs. */
  playsHere: z.string().optional(),
  /** Outputs that Roomtone has turned down to prevent a blast, and will turn up again. */
  turnedDown: z.array(turnedDown).optional(),
  /** What "Mute all" has muted: rooms by id, and outputs by sink name. */
  mutedByAll: z.object({ rooms: z.array(z.string()), sinks: z.array(z.string()) }).optional(),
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
  /** The built-in server's, once there is a use for it. Its pairings are by the speaker's id. */
  server: z.looseObject({ privateKey: key, pairings: z.record(z.string(), key) }).optional(),
  mqttPassword: z.string().optional(),
});

export type ServerKeys = NonNullable<z.infer<typeof keysSchema>["server"]>;
export type Settings = z.infer<typeof settingsSchema>;
export type StoredRoom = z.infer<typeof roomSchema>;
export type StoredGroup = z.infer<typeof group>;

/** A room that has been moved to another output keeps its id, so the output's is stored beside it. */
export function outputIdOf(room: StoredRoom): string {
  return room.outputId ?? room.id;
}
