import type { BridgeEvent, SeenServer, TrustConfig } from "../../../sendspin/contract";
import type { Peer } from "../../../sendspin/wire/link";
import type { Rounds } from "./pairing";

/** The specification's limit. It holds for all rooms together. */
export const MAX_ROUNDS = 20;

/** Until the core has said otherwise, no stranger is let in. */
const CLOSED: TrustConfig = {
  mode: "ask",
  takesFirst: false,
  olderServers: false,
  offerCode: false,
  codeRounds: 0,
  servers: [],
};

/** Who may play, for all rooms. It decides in this thread, so no answer waits for the core. */
export class Gate {
  config = CLOSED;
  /** The first server, until the core has stored it. */
  private firstId: string | null = null;
  private roundCount = 0;

  constructor(private readonly emit: (event: BridgeEvent) => void) {}

  configure(config: TrustConfig): void {
    if (this.config === CLOSED) this.roundCount = config.codeRounds;
    if (!config.takesFirst) this.firstId = null;
    this.config = config;
  }

  isBlocked(serverId: string): boolean {
    return this.decisionOn(serverId) === "blocked";
  }

  mayPlayUnpaired(serverId: string, peer: Peer): boolean {
    const isOpen = this.config.mode === "anyone" && !this.isBlocked(serverId);
    return isOpen || this.isChosen(serverId, peer);
  }

  /** It needs no pairing on its own account, and not only because anyone may play. */
  isChosen(serverId: string, peer: Peer): boolean {
    if (this.config.mode === "paired" || this.isBlocked(serverId)) return false;
    return this.isWelcome(serverId, peer) || this.decisionOn(serverId) === "allowed";
  }

  /** A server has proved that it holds its key, or has named itself in cleartext. */
  meet(roomId: string, server: Pick<SeenServer, "id" | "name">, peer: Peer): void {
    const isOpen = this.config.mode !== "paired" && !this.isBlocked(server.id);
    if (isOpen && this.config.takesFirst) this.firstId ??= server.id;
    const welcome = isOpen && this.isWelcome(server.id, peer);
    const seen = { ...server, address: peer.address, welcome };
    this.emit({ type: "server-seen", roomId, server: seen });
  }

  roundsFor(roomId: string): Rounds {
    const count = (): number => this.roundCount;
    const set = (rounds: number): void => {
      this.roundCount = rounds;
      this.emit({ type: "code-rounds", roomId, rounds });
    };
    return {
      get isSpent() {
        return count() >= MAX_ROUNDS;
      },
      count: () => set(count() + 1),
      reset: () => set(0),
    };
  }

  unlockCodes(): void {
    this.roundCount = 0;
  }

  private isWelcome(serverId: string, peer: Peer): boolean {
    return peer.typed || serverId === this.firstId;
  }

  private decisionOn(serverId: string): TrustConfig["servers"][number]["decision"] {
    return this.config.servers.find(({ id }) => id === serverId)?.decision ?? null;
  }
}
