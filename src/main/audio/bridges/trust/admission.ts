// What a server may ask of a room, and which of two servers gets it.

import type { PskCategory } from "../../../sendspin/crypto/psk";

export interface Activation {
  activities: string[];
  /** Null if the message leaves the roles as they are. */
  roles: string[] | null;
  /** Null without pairing, and for a method or a format that the room does not offer. */
  pairingMethod: string | null;
}

export type Verdict = "admissible" | "pairing_required" | "unauthorized" | "method_not_supported";

function isAllowed(activities: string[], psk: PskCategory, unpairedAccess: boolean): boolean {
  if (new Set(activities).size < activities.length) return false;
  return activities.every((activity) =>
    activity === "playback"
      ? psk === "lt" || unpairedAccess
      : activity === "pairing" && psk !== "lt",
  );
}

export function mayPlay(psk: PskCategory, unpairedAccess: boolean): boolean {
  return isAllowed(["playback"], psk, unpairedAccess);
}

export function judge(activation: Activation, psk: PskCategory, unpairedAccess: boolean): Verdict {
  const { activities, roles, pairingMethod } = activation;
  const authorized = (access: boolean): boolean =>
    isAllowed(activities, psk, access) && (!roles?.length || mayPlay(psk, access));
  const methodFits =
    !activities.includes("pairing") ||
    pairingMethod === (psk === "pr" ? "pairing_psk" : "dynamic_pairing_code");

  if (authorized(unpairedAccess)) return methodFits ? "admissible" : "method_not_supported";
  return authorized(true) && methodFits ? "pairing_required" : "unauthorized";
}

export interface Contender {
  readonly serverId: string;
  readonly activities: readonly string[];
  /** A pairing attempt is under way. */
  readonly isPairing: boolean;
}

function rankOf({ activities }: Contender): number {
  return activities.includes("playback") ? 2 : activities.includes("pairing") ? 1 : 0;
}

export function displaces(
  incoming: Contender,
  holder: Contender,
  lastPlaybackServerId: string | null,
): boolean {
  if (holder.isPairing) return false;
  // A server that dials again has lost the old connection, and would not retry after a refusal.
  if (incoming.serverId === holder.serverId) return true;
  if (rankOf(incoming) === 0 && rankOf(holder) === 0) {
    return incoming.serverId === lastPlaybackServerId;
  }
  return rankOf(incoming) >= rankOf(holder);
}
