import * as z from "zod";
export const storedTrustSchema = z.looseObject({}).prefault({});
