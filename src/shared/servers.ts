// Which servers may play, and pairing by code. No key, token or code is part of this state.

import * as z from "zod";
import { command, room } from "./command-schema";

/**
 * - `ask`: the first server to connect may play, and any other once the user allows it.
 * - `paired`: only servers that are paired with the room.
 * - `anyone`: every server that is not blocked.
 */
export const TRUST_MODES = ["ask", "paired", "anyone"] as const;
export type TrustMode = (typeof TRUST_MODES)[number];

/** A server's id, the start of it, or its name if no other has the same. */
const server = z.string();

export const trustCommands = [
  command("trust/mode", { mode: z.enum(TRUST_MODES) }),
  command("trust/allow", { server }),
  command("trust/block", { server }),
  // Also deletes the server's pairings. It is a stranger when it next connects.
  command("trust/forget", { server }),
  command("trust/older-servers", { enabled: z.boolean() }),
  command("trust/offer-code", { enabled: z.boolean() }),
  command("trust/code/read", { room }),
  command("trust/code/cancel", { room }),
  command("trust/code/unlock", {}),
] as const;

export interface TrustAnswers {
  /** Such as "123-456". Null if the room shows none. */
  "trust/code/read": string | null;
}

export type ServerAccess =
  /** It may play in every room. */
  | "allowed"
  /** It waits for the user to allow or block it. */
  | "asking"
  | "blocked"
  /** It may play only in its `pairedRooms`, which may be none. */
  | "paired-only";

export interface ServerState {
  /** Its public key. An older server has none, and is known by `cleartext:` and its address. */
  id: string;
  /** The server's own choice: show it as text, and do not take it for proof. */
  name: string;
  /** Where it was last seen. */
  address: string | null;
  access: ServerAccess;
  encrypted: boolean;
  /** Room ids. */
  connectedRooms: string[];
  pairedRooms: string[];
}

/** A server that is pairing with a room by code. */
export interface CodeRequestState {
  /** Differs for each code, so read the code again when it changes. */
  id: string;
  /** The id of a room, or of an offer. */
  room: string;
  roomName: string;
  serverId: string;
  serverName: string;
  /** There is no code until `trust/code/unlock`, because too many were tried. */
  locked: boolean;
}

/** A server that was given this computer's address, where there are several rooms. */
export interface CallWithoutRoom {
  /** The server's. */
  address: string;
  /** The rooms that have no server, each with the address to give it instead. */
  rooms: { id: string; name: string; url: string }[];
}

export interface TrustState {
  mode: TrustMode;
  /** Older servers that dial the rooms are answered in cleartext. */
  olderServers: boolean;
  /** The addresses of older servers that were turned away. Offer to switch `olderServers` on. */
  olderServersWaiting: string[];
  /** While a code is on offer, Music Assistant does not ask for the token. */
  offerCode: boolean;
  servers: ServerState[];
  codeRequests: CodeRequestState[];
  callWithoutRoom: CallWithoutRoom | null;
}
