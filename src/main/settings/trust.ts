import * as z from "zod";
import { TRUST_MODES } from "../../shared/servers";

const server = z.looseObject({
  id: z.string().min(1),
  name: z.string(),
  /** Null: the user has not said. */
  decision: z.enum(["allowed", "blocked"]).nullable().default(null),
  /** Where it has been seen, the latest last. */
  addresses: z.array(z.string()).default(() => []),
});

export const storedTrustSchema = z
  .looseObject({
    mode: z.enum(TRUST_MODES).default("ask"),
    /** Never true again once a server has been let in, or a forgotten one would be first again. */
    takesFirst: z.boolean().default(true),
    olderServers: z.boolean().default(false),
    offerCode: z.boolean().default(true),
    /** Pairing codes tried since the last right one. */
    codeRounds: z.int().min(0).default(0),
    servers: z.array(server).default(() => []),
  })
  .prefault({});

export type StoredTrust = z.infer<typeof storedTrustSchema>;
export type StoredServer = z.infer<typeof server>;
