// When to speak cleartext. Delete this folder once Music Assistant 2.10.6 is gone.

import { nowUs } from "../../../base/clock";
import type { TrustConfig } from "../../../sendspin/contract";
import type { Peer } from "../../../sendspin/wire/link";

/** Long enough for every room to connect. After that, encryption is tried first again. */
const TRUE_FOR_US = 60_000_000;
const MAX_ADDRESSES = 64;

/** A server that dials us has no port of its own, and so stands for every port of its host. */
function overlap(a: string, b: string): boolean {
  return a === b || a.startsWith(`${b}:`) || b.startsWith(`${a}:`);
}

/** A room speaks first, so it learns of an older server by failing, and does better next time. */
export class Fallback {
  /** By address: when the finding lapses. The time runs from its first use. */
  private readonly older = new Map<string, number>();

  constructor(private readonly config: () => TrustConfig) {}

  hasSpokenEncrypted(serverId: string): boolean {
    return this.config().servers.some(({ id }) => id === serverId);
  }

  /** Says whether cleartext is out of the question, waits for the user's consent, or may be used. */
  verdictOn({ address, typed }: Peer, serverId = ""): "never" | "off" | "permitted" {
    const { mode, olderServers, servers } = this.config();
    const hasSpoken = servers.some(({ encryptedAddresses }) =>
      encryptedAddresses.some((known) => overlap(known, address)),
    );
    if (mode === "paired" || hasSpoken || this.hasSpokenEncrypted(serverId)) return "never";
    return typed || olderServers ? "permitted" : "off";
  }

  noteOlder({ address }: Peer): void {
    this.older.delete(address);
    this.older.set(address, Infinity);
    const [oldest = ""] = this.older.keys();
    if (this.older.size > MAX_ADDRESSES) this.older.delete(oldest);
  }

  /** Call once for each new connection. */
  choosesCleartext(peer: Peer): boolean {
    const untilUs = this.older.get(peer.address) ?? -Infinity;
    if (nowUs() > untilUs || this.verdictOn(peer) !== "permitted") return false;
    this.older.set(peer.address, Math.min(untilUs, nowUs() + TRUE_FOR_US));
    return true;
  }
}
