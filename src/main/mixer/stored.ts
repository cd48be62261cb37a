import * as z from "zod";
export const storedMixerSchema = z.looseObject({}).prefault({});
