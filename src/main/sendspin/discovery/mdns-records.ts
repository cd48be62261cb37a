// The DNS-SD records of rooms and of the built-in server, and which of them a query asks for.

import { createHash } from "node:crypto";
import type { ResponseOutgoingPacket } from "multicast-dns";
import { MAX_NAME_BYTES, truncateUtf8 } from "../../../shared/fields";
import type { AdvertisedRoom } from "../contract";
import { pathFor, USUAL_PATH } from "../wire/path";

export const CLIENT_TYPE = "_sendspin._tcp.local";
const SERVER_TYPE = "_sendspin-server._tcp.local";
const ALL_SERVICE_TYPES = "_services._dns-sd._udp.local";
const TTL_SECONDS = 120;
/** RFC 6762 gives records that hold no host name 75 minutes. */
const LONG_TTL_SECONDS = 4500;
/** Names are not compressed, and this many rooms fit one Ethernet frame. */
const ROOMS_PER_PACKET = 3;

/** One with `flush` replaces what a cache holds under its name and type. */
export type DnsRecord = Extract<
  ResponseOutgoingPacket["answers"][number],
  { ttl?: number | undefined; data: unknown }
>;

export interface DnsQuery {
  questions: { name: string; type: string }[];
  /** What the asker knows already. */
  answers: { name: string; ttl?: number | undefined; data?: unknown }[];
}

/** One room, or the server, as it is advertised. */
export interface Service {
  type: string;
  instance: string;
  host: string;
  port: number;
  path: string;
  name: string;
  invitation: number;
}

/** Counts that make servers dial again when they change. */
export interface Revision {
  /** Changes the path. A server stays with a dead connection if only the address changes. */
  moves: number;
  /** Changes only the TXT record, which cuts short the wait of a server that was turned away. */
  invitation: number;
}

function tagOf(...parts: (string | number)[]): string {
  return createHash("sha256").update(parts.join("\n")).digest("hex").slice(0, 12);
}

export function hostOf(machine: string, port: number): string {
  return `roomtone-${tagOf(machine, port)}.local`;
}

/**
 * The room's name is only in the TXT record. The instance name is a hash, so it needs no probing
 * for conflicts, and stays when the room is renamed: a server drops a player whose instance goes.
 */
export function serviceFor(
  machine: string,
  port: number,
  room: AdvertisedRoom,
  { moves, invitation }: Revision = { moves: 0, invitation: 0 },
): Service {
  return {
    type: CLIENT_TYPE,
    instance: `roomtone-${tagOf(machine, port, room.id, ...(room.round ? [room.round] : []))}.${CLIENT_TYPE}`,
    host: hostOf(machine, port),
    port,
    path: moves > 0 ? `${pathFor(room.id)}/${moves}` : pathFor(room.id),
    invitation,
    name: truncateUtf8(room.name, MAX_NAME_BYTES),
  };
}

export function serverServiceFor(machine: string, port: number, name: string): Service {
  const instance = `roomtone-${tagOf(machine, port)}.${SERVER_TYPE}`;
  const host = hostOf(machine, port);
  return { type: SERVER_TYPE, instance, host, port, path: USUAL_PATH, name, invitation: 0 };
}

function recordsOf({ type, instance, host, port, path, name, invitation }: Service): DnsRecord[] {
  const text = [`path=${path}`, `name=${name}`, ...(invitation > 0 ? [`rev=${invitation}`] : [])];
  return [
    { name: type, type: "PTR", ttl: LONG_TTL_SECONDS, data: instance },
    { name: instance, type: "SRV", ttl: TTL_SECONDS, flush: true, data: { target: host, port } },
    { name: instance, type: "TXT", ttl: LONG_TTL_SECONDS, flush: true, data: text },
  ];
}

function inBatches(services: Service[]): Service[][] {
  return Array.from({ length: Math.ceil(services.length / ROOMS_PER_PACKET) }, (_, index) =>
    services.slice(index * ROOMS_PER_PACKET, (index + 1) * ROOMS_PER_PACKET),
  );
}

/** Packets, each with all that a server needs to dial its rooms, and none of the `former` addresses. */
export function announcements(
  services: Service[],
  address: string,
  former: string[] = [],
): DnsRecord[][] {
  return inBatches(services).map((batch) => [
    ...former.map((data): DnsRecord => ({ name: batch[0]?.host ?? "", type: "A", ttl: 0, data })),
    ...batch.flatMap(recordsOf),
    ...[...new Set(batch.map(({ host }) => host))].map((host): DnsRecord => ({
      name: host,
      type: "A",
      ttl: TTL_SECONDS,
      flush: true,
      data: address,
    })),
    ...[...new Set(batch.map(({ type }) => type))].map((data): DnsRecord => ({
      name: ALL_SERVICE_TYPES,
      type: "PTR",
      ttl: LONG_TTL_SECONDS,
      data,
    })),
  ]);
}

/** The address record is left to expire, because other rooms may share it. */
export function withdrawals(services: Service[]): DnsRecord[][] {
  return inBatches(services).map((batch) =>
    batch.flatMap(recordsOf).map((record) => ({ ...record, ttl: 0, flush: false })),
  );
}

export function askedFor(query: DnsQuery, services: Service[]): Service[] {
  const names = new Set(query.questions.map(({ name }) => name.toLowerCase()));
  const isKnown = ({ instance }: Service): boolean =>
    query.answers.some(({ data, ttl = 0 }) => data === instance && ttl >= LONG_TTL_SECONDS / 2);
  const isFirstOnHost = (service: Service): boolean =>
    service === services.find(({ host }) => host === service.host);
  return services.filter(
    (service) =>
      names.has(service.instance) ||
      (names.has(service.type) && !isKnown(service)) ||
      (isFirstOnHost(service) && (names.has(service.host) || names.has(ALL_SERVICE_TYPES))),
  );
}
