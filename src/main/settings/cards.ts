// What the settings hold about split cards. Whether a pair is kept is not among it: the sound
// server's config says so itself.

import * as z from "zod";
import { nameField } from "../../shared/fields";

const pair = z.looseObject({
  /** Chosen once, since other apps remember it. */
  sink: z.string().regex(/^[\w.-]+$/),
  /** Left then right, or one for mono. */
  channels: z
    .array(z.string().regex(/^[a-z\d-]+$/))
    .min(1)
    .max(2),
  /** Follows the name of its room. */
  name: nameField,
});

const profile = z.looseObject({
  name: z.string(),
  /** How to know the device in a profile that gives it no output. */
  device: z.looseObject({ name: z.string(), serial: z.string(), port: z.string() }),
});

const card = z.looseObject({
  /** Made from the master's identity, which neither a profile nor the order of plugging changes. */
  id: z.string(),
  /** The master as it was last seen with all of its pairs' channels. */
  sink: z.string(),
  channels: z.array(z.string()),
  profile: profile.nullable().default(null),
  pairs: z.array(pair).default(() => []),
});

export const storedPairsSchema = z
  .looseObject({
    known: z.array(card).default(() => []),
    /** The rooms of removed pairs. They are off and out of sight until their channels are a pair again. */
    retiredRooms: z.array(z.string()).default(() => []),
    /** Those of them that the user had switched off, which they then stay. */
    retiredWhileOff: z.array(z.string()).optional(),
  })
  .prefault({});

export type StoredPair = z.infer<typeof pair>;
export type StoredProfile = z.infer<typeof profile>;
export type StoredCard = z.infer<typeof card>;
