import { randomUUID } from "node:crypto";
import type { Handlers } from "../../../shared/handlers";
import type { ServerAccess, ServerState } from "../../../shared/servers";
import type { AppState } from "../../../shared/state";
import type { AudioEvent } from "../../audio/contract/messages";
import { UserError } from "../../base/errors";
import { CLEARTEXT_ID_PREFIX, type CodePrompt, type TrustConfig } from "../../sendspin/contract";
import type { StoredServer, StoredTrust } from "../../settings/trust";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import { findServer, remember } from "./known-servers";

const MAX_OLDER_WAITING = 8;

function isEncrypted({ id }: StoredServer): boolean {
  return !id.startsWith(CLEARTEXT_ID_PREFIX);
}

/** The servers that rooms have met, and what the user has said of each. */
export class Servers implements Feature {
  /** Goes up when a server that was turned away should dial again. */
  invitations = 0;

  readonly handlers: Handlers<`trust/${string}`> = {
    "trust/mode": ({ mode }) => {
      this.trust.mode = mode;
      this.invitations++;
    },
    "trust/allow": ({ server }) => {
      findServer(this.trust.servers, server).decision = "allowed";
      this.trust.takesFirst = false;
      this.invitations++;
    },
    "trust/block": ({ server }) => {
      findServer(this.trust.servers, server).decision = "blocked";
    },
    "trust/forget": ({ server }) => this.forget(findServer(this.trust.servers, server).id),
    "trust/older-servers": ({ enabled }) => {
      this.trust.olderServers = enabled;
      this.olderWaiting = [];
      if (enabled) this.invitations++;
    },
    "trust/offer-code": ({ enabled }) => {
      this.trust.offerCode = enabled;
    },
    "trust/code/read": ({ room }) =>
      this.promptIn(this.deps.rooms.find(room).id)?.code?.replace(/^\d{3}/, "$&-") ?? null,
    "trust/code/cancel": ({ room }) => {
      const { id, name } = this.deps.rooms.find(room);
      if (!this.promptIn(id)) throw new UserError(`No server is pairing with ${name}`);
      this.deps.commandBridge({ type: "cancel-code", roomId: id });
    },
    "trust/code/unlock": () => {
      this.trust.codeRounds = 0;
      this.deps.commandBridge({ type: "unlock-codes" });
    },
  };

  /** By room. */
  private readonly prompts = new Map<string, CodePrompt & { id: string }>();
  private olderWaiting: string[] = [];

  constructor(private readonly deps: FeatureDeps) {}

  private get trust(): StoredTrust {
    return this.deps.settings.trust;
  }

  onAudioEvent(event: AudioEvent): void {
    switch (event.type) {
      case "server-seen":
        remember(this.trust, event.server, (id) => this.roomsPairedWith(id).length > 0);
        this.olderWaiting = this.olderWaiting.filter((other) => other !== event.server.address);
        break;
      case "older-server":
        this.olderWaiting = [...new Set([...this.olderWaiting, event.address])];
        this.olderWaiting = this.olderWaiting.slice(-MAX_OLDER_WAITING);
        break;
      case "credentials":
        if (this.deps.rooms.lookUp(event.roomId)) {
          this.deps.rooms.setCredentials(event.roomId, event.credentials);
        }
        if (event.credentials.pairings.length > 0) this.trust.takesFirst = false;
        break;
      case "code":
        if (event.prompt) this.prompts.set(event.roomId, { ...event.prompt, id: randomUUID() });
        else this.prompts.delete(event.roomId);
        break;
      case "code-rounds":
        this.trust.codeRounds = event.rounds;
        break;
      case "worker-lost":
        this.prompts.clear();
        break;
      default:
    }
  }

  config(): TrustConfig {
    const { mode, takesFirst, olderServers, offerCode, codeRounds } = this.trust;
    const servers = this.trust.servers.map((server) => ({
      id: server.id,
      decision: server.decision,
      encryptedAddresses: isEncrypted(server) ? [...server.addresses] : [],
    }));
    return { mode, takesFirst, olderServers, offerCode, codeRounds, servers };
  }

  state(): Pick<AppState, "trust"> {
    const { mode, olderServers, offerCode, servers } = this.trust;
    const trust = {
      mode,
      olderServers,
      olderServersWaiting: mode === "paired" ? [] : this.olderWaiting,
      offerCode,
      servers: servers.map((server) => this.stateOf(server)),
      codeRequests: this.deps.rooms.all.flatMap(({ id: room }) => {
        const prompt = this.promptIn(room);
        if (!prompt) return [];
        const { id, serverId, serverName, code } = prompt;
        return { id, room, serverId, serverName, locked: code === null };
      }),
    };
    return { trust };
  }

  private promptIn(roomId: string): (CodePrompt & { id: string }) | undefined {
    return this.deps.bridges.has(roomId) ? this.prompts.get(roomId) : undefined;
  }

  private stateOf(server: StoredServer): ServerState {
    const { id, name, addresses } = server;
    const pairedRooms = this.roomsPairedWith(id);
    return {
      id,
      name,
      address: addresses.at(-1) ?? null,
      access: this.accessOf(server, pairedRooms.length > 0),
      encrypted: isEncrypted(server),
      connectedRooms: this.deps.rooms.all.flatMap((room) =>
        this.deps.bridges.get(room.id)?.server?.id === id ? room.id : [],
      ),
      pairedRooms,
    };
  }

  private accessOf({ decision }: StoredServer, isPaired: boolean): ServerAccess {
    const { mode } = this.trust;
    if (decision === "blocked") return "blocked";
    if (mode === "paired") return "paired-only";
    if (mode === "anyone" || decision === "allowed") return "allowed";
    return isPaired ? "paired-only" : "asking";
  }

  private roomsPairedWith(serverId: string): string[] {
    const { rooms } = this.deps;
    return rooms.all.flatMap((room) =>
      rooms.credentialsOf(room).pairings.some((pairing) => pairing.serverId === serverId)
        ? room.id
        : [],
    );
  }

  private forget(serverId: string): void {
    const { rooms } = this.deps;
    this.trust.servers = this.trust.servers.filter(({ id }) => id !== serverId);
    // Rooms that are off have no bridge to do this.
    for (const roomId of this.roomsPairedWith(serverId)) {
      const credentials = rooms.credentialsOf(rooms.find(roomId));
      const pairings = credentials.pairings.filter((pairing) => pairing.serverId !== serverId);
      rooms.setCredentials(roomId, { ...credentials, pairings });
    }
    this.deps.commandBridge({ type: "forget-server", serverId });
  }
}
