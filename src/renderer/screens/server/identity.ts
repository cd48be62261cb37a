import type { ServerState } from "../../../shared/servers";

const KEY_START_LENGTH = 8;

/** What tells a server from another that took the same name. */
export function describeIdentity({ id, address, encrypted }: ServerState): string {
  const key = encrypted ? `Key ${id.slice(0, KEY_START_LENGTH)}…` : "No key";
  return address === null ? key : `${key} at ${address}`;
}
