import { randomUUID } from "node:crypto";
import type { Handlers } from "../../../shared/handlers";
import type { CallWithoutRoom, ServerAccess, ServerState } from "../../../shared/servers";
import type { AppState } from "../../../shared/state";
import type { AudioEvent } from "../../audio/contract/messages";
import { UserError } from "../../base/errors";
import { CLEARTEXT_ID_PREFIX, type CodePrompt, type TrustConfig } from "../../sendspin/contract";
import { pathFor } from "../../sendspin/wire/path";
import type { StoredServer, StoredTrust } from "../../settings/trust";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import { findServer, remember } from "./known-servers";
import { Recalls } from "./recalls";

const MAX_OLDER_WAITING = 8;
/** Music Assistant dials an address that was typed into it again within five minutes. */
const CALL_SHOWN_MS = 10 * 60_000;

function isEncrypted({ id }: StoredServer): boolean {
  return !id.startsWith(CLEARTEXT_ID_PREFIX);
}

/** The servers that rooms have met, and what the user has said of each. */
export class Servers implements Feature {
  /** Goes up when a server that was turned away should dial again. */
  invitations = 0;
  readonly recalls = new Recalls(() => this.deps.onChange());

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
      this.promptIn(this.deps.rooms.findClient(room).id)?.code?.replace(/^\d{3}/, "$&-") ?? null,
    "trust/code/cancel": ({ room }) => {
      const { id, name } = this.deps.rooms.findClient(room);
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
  private lastCall: { address: string; origin: string; expiry: NodeJS.Timeout } | null = null;
  /** By room: the address of the server that reached it last, whether or not that may play. */
  private readonly reachedFrom = new Map<string, string>();

  constructor(private readonly deps: FeatureDeps) {}

  private get trust(): StoredTrust {
    return this.deps.settings.trust;
  }

  onAudioEvent(event: AudioEvent): void {
    switch (event.type) {
      case "server-seen":
        remember(this.trust, event.server, (id) => this.roomsPairedWith(id).length > 0);
        this.reachedFrom.set(event.roomId, event.server.address);
        this.olderWaiting = this.olderWaiting.filter((other) => other !== event.server.address);
        break;
      case "older-server":
        this.olderWaiting = [...new Set([...this.olderWaiting, event.address])];
        this.olderWaiting = this.olderWaiting.slice(-MAX_OLDER_WAITING);
        break;
      case "turned-away":
        this.recalls.noteTurnedAway(event.roomId, event.serverId);
        break;
      case "call-without-room":
        this.noteCall(event.address, event.origin);
        break;
      case "credentials":
        if (this.deps.rooms.clients.some(({ id }) => id === event.roomId)) {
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

  update(): void {
    this.recalls.update(
      (roomId) => this.deps.bridges.get(roomId)?.server?.id,
      (serverId, roomId) => {
        const server = this.trust.servers.find(({ id }) => id === serverId);
        const isPaired = this.roomsPairedWith(serverId).includes(roomId);
        const access = server ? this.accessOf(server, isPaired) : "asking";
        return access === "allowed" || (access === "paired-only" && isPaired);
      },
    );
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
      callWithoutRoom: this.callWithoutRoom(),
      codeRequests: this.deps.rooms.clients.flatMap(({ id: room, name: roomName }) => {
        const prompt = this.promptIn(room);
        if (!prompt) return [];
        const { id, serverId, serverName, code } = prompt;
        return { id, room, roomName, serverId, serverName, locked: code === null };
      }),
    };
    return { trust };
  }

  private noteCall(address: string, origin: string): void {
    clearTimeout(this.lastCall?.expiry);
    const expiry = setTimeout(() => {
      this.lastCall = null;
      this.deps.onChange();
    }, CALL_SHOWN_MS).unref();
    this.lastCall = { address, origin, expiry };
  }

  /** It is of no interest once every room has a server, or has been found by this one. */
  private callWithoutRoom(): CallWithoutRoom | null {
    const { lastCall, deps } = this;
    if (!lastCall) return null;
    const rooms = deps.rooms.players
      .filter(({ id }) => deps.bridges.get(id)?.phase === "waiting")
      .filter(({ id }) => this.reachedFrom.get(id) !== lastCall.address)
      .map(({ id, name }) => ({ id, name, url: lastCall.origin + pathFor(id) }));
    return rooms.length > 0 ? { address: lastCall.address, rooms } : null;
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
    return this.deps.rooms.clients.flatMap((room) =>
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
      const credentials = rooms.credentialsOf({ id: roomId });
      const pairings = credentials.pairings.filter((pairing) => pairing.serverId !== serverId);
      rooms.setCredentials(roomId, { ...credentials, pairings });
    }
    this.deps.commandBridge({ type: "forget-server", serverId });
  }
}
