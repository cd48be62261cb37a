import * as z from "zod";
import { nameField } from "../../shared/fields";
import { LINE_IN_MODES, thresholdField, USUAL_THRESHOLD_DB } from "../../shared/line-in";

/** The user has been warned. A socket can turn into a microphone when its plug is pulled. */
const allowsMicrophone = z.boolean().default(false);

const lineIn = z.looseObject({
  /** The source's name, and its description as last seen. */
  input: z.string(),
  name: z.string(),
  /** The id of a room, a speaker or a group. */
  target: z.string(),
  mode: z.enum(LINE_IN_MODES),
  thresholdDb: thresholdField.default(USUAL_THRESHOLD_DB),
  allowsMicrophone,
});

const offer = z.looseObject({
  /** Its keys are stored under this, as a room's are. */
  id: z.uuid(),
  name: nameField,
  kind: z.enum(["input", "group"]),
  /** The source's name, or the group's id. */
  of: z.string(),
  /** One that is withdrawn keeps its key, so that servers know it again. */
  enabled: z.boolean(),
  allowsMicrophone,
});

/** For a line-in and an offer alike. An input that has none gives its first pair. */
const inputChannels = z.looseObject({
  input: z.string(),
  /** From 1: left then right, or one for mono. A profile changes their names, and not these. */
  channels: z.array(z.int().min(1)).min(1).max(2),
});

export const storedInputChannelsSchema = z.array(inputChannels).optional();
export const storedLineInsSchema = z.array(lineIn).default(() => []);
export const storedOffersSchema = z.array(offer).default(() => []);

export type StoredLineIn = z.infer<typeof lineIn>;
export type StoredOffer = z.infer<typeof offer>;
