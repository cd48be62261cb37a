// A server that was sent away because another had the room takes no notice of the room's mDNS record
// from then on. So once the room is free, it is withdrawn, and advertised as a new service.

import type { AdvertisedRoom } from "../../sendspin/contract";

/** The server that had the room may only be reconnecting, and would drop a player that is withdrawn. */
const FREE_FOR_MS = 3000;
/** Long enough for a cache to drop the old service before it hears of the new one. */
const WITHDRAWN_FOR_MS = 1500;
const MAX_SERVERS = 16;

interface Recall {
  serverIds: string[];
  round: number;
  isWithdrawn: boolean;
  timer?: NodeJS.Timeout | undefined;
}

export class Recalls {
  private readonly rooms = new Map<string, Recall>();

  constructor(private readonly onChange: () => void) {}

  noteTurnedAway(roomId: string, serverId: string): void {
    const recall = this.rooms.get(roomId) ?? { serverIds: [], round: 0, isWithdrawn: false };
    recall.serverIds = [...new Set([...recall.serverIds, serverId])].slice(-MAX_SERVERS);
    this.rooms.set(roomId, recall);
  }

  /** Call after every change. */
  update(
    holderOf: (roomId: string) => string | undefined,
    mayPlay: (serverId: string, roomId: string) => boolean,
  ): void {
    for (const [roomId, recall] of this.rooms) {
      if (recall.isWithdrawn) continue;
      const holder = holderOf(roomId);
      recall.serverIds = recall.serverIds.filter((id) => id !== holder);
      if (holder === undefined && recall.serverIds.some((id) => mayPlay(id, roomId))) {
        recall.timer ??= setTimeout(() => this.withdraw(recall), FREE_FOR_MS).unref();
      } else {
        clearTimeout(recall.timer);
        recall.timer = undefined;
      }
    }
  }

  advertised(players: { id: string; name: string }[]): AdvertisedRoom[] {
    return players.flatMap(({ id, name }) => {
      const { round = 0, isWithdrawn = false } = this.rooms.get(id) ?? {};
      return isWithdrawn ? [] : { id, name, round };
    });
  }

  private withdraw(recall: Recall): void {
    Object.assign(recall, { serverIds: [], isWithdrawn: true, timer: undefined });
    this.onChange();
    setTimeout(() => {
      recall.round++;
      recall.isWithdrawn = false;
      this.onChange();
    }, WITHDRAWN_FOR_MS).unref();
  }
}
