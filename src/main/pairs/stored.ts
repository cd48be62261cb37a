import * as z from "zod";
export const storedPairsSchema = z.looseObject({}).prefault({});
