// The Sendspin clients that mDNS has heard of. It takes the time as an argument, and sends nothing.

import { isIPv4 } from "node:net";
import type { ResponsePacket } from "multicast-dns";
import { name as displayName } from "../wire/messages";
import { roomPathOf } from "../wire/path";
import { CLIENT_TYPE } from "./mdns-records";

/** Anyone on the network can make up services. */
export const MAX_SERVICES = 128;
/** What has not answered for this long is gone, whatever its records promise. */
export const LONGEST_LIFE_MS = 150_000;
/** RFC 3986's path-absolute. */
const PATH = /^\/(?!\/)[\w\-.~!$&'()*+,;=:@%/]{0,200}$/;
const UNDIALLED = /^(0|127|22[4-9]|2[3-5]\d)\./;

export type Response = Pick<ResponsePacket, "answers" | "additionals">;

export interface Question {
  name: string;
  type: "PTR" | "SRV" | "TXT" | "A";
}

export interface FoundService {
  /** The same while the device is, through new addresses and names. */
  key: string;
  host: string;
  name: string;
  url: string;
}

interface Entry {
  /** The first label of its instance, for want of a better name. */
  label: string;
  untilMs: number;
  target?: { host: string; port: number };
  text?: Map<string, string>;
  address?: string;
}

function textOf(data: unknown): Map<string, string> {
  const pairs = [data].flat().map((part) => /^([^=]*)=?(.*)$/s.exec(String(part)) ?? []);
  return new Map(pairs.toReversed().map(([, key = "", value = ""]) => [key.toLowerCase(), value]));
}

export class Browser {
  private readonly entries = new Map<string, Entry>();

  /** `from` is the address that the response came from. */
  hear({ answers, additionals }: Response, from: string, nowMs: number): void {
    const addresses = new Map<string, string>();
    for (const record of [...answers, ...additionals]) {
      const name = record.name.toLowerCase();
      if (record.type === "PTR" && name === CLIENT_TYPE)
        this.entryOf(record.data, record.ttl, nowMs);
      if (record.type === "SRV") {
        const entry = this.entryOf(record.name, record.ttl, nowMs);
        const target = { host: record.data.target.toLowerCase(), port: record.data.port };
        if (entry && entry.target?.host !== target.host) delete entry.address;
        if (entry) entry.target = target;
      }
      if (record.type === "TXT") {
        const entry = this.entryOf(record.name, record.ttl, nowMs);
        if (entry) entry.text = textOf(record.data);
      }
      if (
        record.type === "A" &&
        record.ttl &&
        isIPv4(record.data) &&
        !UNDIALLED.test(record.data)
      ) {
        // Of several, the one that it spoke from is known to be within reach.
        if (!addresses.has(name) || record.data === from) addresses.set(name, record.data);
      }
    }
    for (const entry of this.entries.values()) {
      const address = addresses.get(entry.target?.host ?? "");
      if (address) entry.address = address;
    }
  }

  found(nowMs: number): FoundService[] {
    this.expire(nowMs);
    return [...this.entries.values()].flatMap(({ label, target, text, address }) => {
      const path = text?.get("path") ?? "";
      if (!target?.port || !address || !PATH.test(path)) return [];
      const { host, port } = target;
      return {
        key: `${host}:${port}${roomPathOf(path) || path}`,
        host,
        name: displayName.parse(text?.get("name") || label),
        url: `ws://${address}:${port}${path}`,
      };
    });
  }

  /** For the records that responses have left out. */
  missing(): Question[] {
    return [...this.entries].flatMap(([name, { target, text, address }]): Question[] => [
      ...(target ? [] : [{ name, type: "SRV" } as const]),
      ...(text ? [] : [{ name, type: "TXT" } as const]),
      ...(!target || address ? [] : [{ name: target.host, type: "A" } as const]),
    ]);
  }

  /** Undefined for another kind of service, and for one that says goodbye. */
  private entryOf(instance: string, ttl: number | undefined, nowMs: number): Entry | undefined {
    const name = instance.toLowerCase();
    if (!name.endsWith(`.${CLIENT_TYPE}`)) return undefined;
    if (!ttl) return void this.entries.delete(name);
    const known = this.entries.get(name);
    if (!known && this.entries.size >= MAX_SERVICES) return undefined;
    const entry = known ?? { label: instance.slice(0, -CLIENT_TYPE.length - 1), untilMs: 0 };
    entry.untilMs = nowMs + LONGEST_LIFE_MS;
    this.entries.set(name, entry);
    return entry;
  }

  private expire(nowMs: number): void {
    for (const [name, { untilMs }] of this.entries) if (untilMs < nowMs) this.entries.delete(name);
  }
}
