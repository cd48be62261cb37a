// A sound or a sentence, played over whatever else is on.

import * as z from "zod";
import { command, target } from "./command-schema";
import { volumeField } from "./fields";

const MAX_TEXT_CHARACTERS = 1000;

const where = {
  targets: z.array(target).min(1, { error: "Name a room or a group to announce in" }),
  /** For this announcement alone. For a group it is the level, so its rooms keep their ratios. */
  volume: volumeField.optional(),
};

export const announcementCommands = [
  command("announce/file", {
    ...where,
    file: z.string().regex(/^\/[^\0]*$/, { error: "The file must be given by its full path" }),
  }),
  command("announce/say", {
    ...where,
    text: z
      .string()
      .trim()
      .min(1, { error: "There is nothing to say" })
      .max(MAX_TEXT_CHARACTERS, {
        error: `The text can be at most ${MAX_TEXT_CHARACTERS} characters long`,
      }),
    /** One of espeak-ng's, such as "de" or "en-gb+f3". By default, that of the user's language. */
    voice: z
      .string()
      .regex(/^[a-z][\w+-]{0,40}$/i, { error: 'A voice has a name such as "de" or "en-gb"' })
      .optional(),
  }),
  // Ends those that play or wait in these rooms, or with none named, all.
  command("announce/stop", { targets: z.array(target) }),
] as const;

/** Given as soon as the announcement has its place in the queue. */
export interface AnnouncementAnswer {
  /** Sentences on the rooms that will not hear it as asked. */
  notes: string[];
}

export interface AnnouncementAnswers {
  "announce/file": AnnouncementAnswer;
  "announce/say": AnnouncementAnswer;
}
