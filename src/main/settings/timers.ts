import * as z from "zod";
import { volumeField } from "../../shared/fields";
import { quietHoursField } from "../../shared/timers";

const share = z.number().min(0).max(1);

/** Of a room or a speaker. None of these changes its stored volume, so its groups keep their ratios. */
export const timerFields = {
  quietHours: quietHoursField.optional(),
  /** Their maximum, while they last. */
  quietLimit: volumeField.optional(),
  /** Once they have ended: how much of its volume it has until it falls silent. */
  heldShare: share.optional(),
  /** The same while a sleep timer fades it out. */
  fadedShare: share.optional(),
};

const sleepTimer = z.looseObject({
  /** The id of a room, a speaker or a group. */
  target: z.string(),
  /** These two are as last seen, since a server's group may be gone before the time is up. */
  name: z.string(),
  members: z.array(z.string()),
  endsAtEpochMs: z.number(),
  fadeMs: z.number().positive(),
});

export const storedSleepTimersSchema = z.array(sleepTimer).default(() => []);

export type StoredSleepTimer = z.infer<typeof sleepTimer>;
