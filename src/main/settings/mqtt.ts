import * as z from "zod";

/** The password is among the keys. */
export const storedMqttSchema = z
  .looseObject({
    /** Tells this computer's topics and entities from another's. It outlasts the broker. */
    id: z.string().regex(/^[a-z\d]{1,32}$/, { error: "Not 1 to 32 small letters and digits" }),
    url: z
      .url({ protocol: /^(mqtt|ws)s?$/, error: "Not an mqtt://, mqtts://, ws:// or wss:// URL" })
      .regex(/^[^@]*$/, 'Give the user name and the password with "roomtone mqtt"')
      .nullable(),
    username: z.string().nullable().default(null),
    caFile: z.string().nullable().default(null),
  })
  .optional();
