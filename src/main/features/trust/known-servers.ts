// The stored list of servers.

import { UserError } from "../../base/errors";
import type { SeenServer } from "../../sendspin/contract";
import type { StoredServer, StoredTrust } from "../../settings/trust";

/** Anyone on the network can make up keys, so the servers that nobody has chosen are bounded. */
export const MAX_STRANGERS = 16;
const MAX_ADDRESSES = 8;
const MIN_ID_PREFIX = 4;

export function remember(
  trust: StoredTrust,
  { id, name, address, welcome }: SeenServer,
  isPaired: (serverId: string) => boolean,
): void {
  let server = trust.servers.find((known) => known.id === id);
  if (!server) trust.servers.push((server = { id, name, decision: null, addresses: [] }));
  server.name = name;
  const others = server.addresses.filter((known) => known !== address);
  server.addresses = [...others, address].slice(-MAX_ADDRESSES);
  if (welcome) {
    server.decision ??= "allowed";
    trust.takesFirst = false;
  }
  const strangers = trust.servers.filter((known) => !known.decision && !isPaired(known.id));
  const surplus = strangers.slice(0, -MAX_STRANGERS);
  trust.servers = trust.servers.filter((known) => !surplus.includes(known));
}

export function findServer(servers: StoredServer[], reference: string): StoredServer {
  const exact = servers.find(({ id }) => id === reference);
  if (exact) return exact;
  // Names and ids are matched together, so that no server can pass for another by its name.
  const [match, ...others] = servers.filter(
    ({ id, name }) =>
      name.toLowerCase() === reference.toLowerCase() ||
      (reference.length >= MIN_ID_PREFIX && id.startsWith(reference)),
  );
  const quoted = JSON.stringify(reference);
  if (!match) throw new UserError(`There is no server ${quoted}. See "roomtone servers"`);
  if (others.length > 0) throw new UserError(`Several servers match ${quoted}. Give the id`);
  return match;
}
