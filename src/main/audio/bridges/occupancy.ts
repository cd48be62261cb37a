import type { Connection } from "./connection";
import { displaces } from "./trust/admission";

/**
 * Which connections a room keeps. Only a server that may play can be the holder. Any other is at
 * most the guest, which has no roles, and stays beside a holder only while it pairs.
 */
export class Occupancy {
  holder: Connection | null = null;
  guest: Connection | null = null;

  /** Call at every activation, because pairing turns a guest into a server that may play. */
  admit(incoming: Connection, lastPlaybackServerId: string | null): boolean {
    const wins = (other: Connection | null): boolean =>
      !other || other === incoming || displaces(incoming, other, lastPlaybackServerId);
    const pairs = (connection: Connection | null): boolean =>
      connection?.activities.includes("pairing") ?? false;
    const holder = this.holder === incoming ? null : this.holder;
    const guest = this.guest === incoming ? null : this.guest;
    this.remove(incoming);

    if (incoming.mayPlay) {
      if (!wins(holder)) return false;
      holder?.giveWay("another_server");
      this.holder = incoming;
      if (pairs(incoming) || !pairs(guest)) guest?.giveWay("concurrent_attempt");
      return true;
    }
    if (holder && (!pairs(incoming) || pairs(holder))) return false;
    if (guest && (incoming.isBlocked || (!guest.isBlocked && !wins(guest)))) return false;
    guest?.giveWay("concurrent_attempt");
    this.guest = incoming;
    return true;
  }

  has(connection: Connection): boolean {
    return connection === this.holder || connection === this.guest;
  }

  remove(connection: Connection): void {
    if (connection === this.holder) this.holder = null;
    if (connection === this.guest) this.guest = null;
  }
}
