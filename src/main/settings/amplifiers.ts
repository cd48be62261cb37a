import * as z from "zod";
import {
  atQuitField,
  modeField,
  offAfterField,
  switchField,
  USUAL_OFF_AFTER_SECONDS,
  warmUpField,
} from "../../shared/amplifiers";
import { nameField } from "../../shared/fields";

const amplifier = z.looseObject({
  id: z.uuid(),
  name: nameField,
  /** Their ids. */
  rooms: z.array(z.string()),
  switch: switchField,
  /** For a board on USB: its socket and its model, by which it is found whatever its path is. */
  usbPlace: z.string().nullable().default(null),
  mode: modeField.default("auto"),
  offAfterSeconds: offAfterField.default(USUAL_OFF_AFTER_SECONDS),
  warmUpMs: warmUpField.default(0),
  atQuit: atQuitField.default("off"),
});

export const storedAmplifiersSchema = z.array(amplifier).default(() => []);

export type StoredAmplifier = z.infer<typeof amplifier>;
