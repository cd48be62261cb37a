import type { StreamFormat } from "../../../../shared/formats";
import { nowUs } from "../../../base/clock";
import type { ControllerState, Metadata, Picture } from "../../../sendspin/contract";
import { AUDIO_HEADER_BYTES, AUDIO_ID } from "../../../sendspin/wire/chunks";
import {
  ARTWORK_ROLE,
  CONTROLLER_ROLE,
  METADATA_ROLE,
  PLAYER_ROLE,
  readStreamEnd,
  SOURCE_ROLE,
  type Message,
  type Send,
} from "../../../sendspin/wire/messages";
import { ProtocolError } from "../../../sendspin/wire/protocol-error";
import {
  anchor,
  readControllerState,
  readMetadata,
  type WireMetadata,
} from "../../../sendspin/wire/server-state";
import { Artwork, artworkState, isArtwork } from "./artwork";
import { Player, type PlayerHost } from "./player";
import { Schedule } from "./schedule";
import { Source, type SourceHost } from "./source";

export interface RolesHost extends PlayerHost, SourceHost {
  /** One room of a group fetches the picture for all of them. */
  readonly wantsArtwork: boolean;
}

interface RolesDeps {
  host: RolesHost;
  send: Send;
  sendChunk(chunk: Buffer): void;
  sendProbe(localUs: number): number | null;
  /** For changes that no message caused. */
  onChange(): void;
}

/** The roles that a server has activated on one connection, and what it has told each. */
export class Roles {
  player: Player | null = null;
  source: Source | null = null;
  controller: ControllerState | null = null;
  metadata: Metadata | null = null;
  picture: Picture | null = null;
  active: readonly string[] = [];

  private readonly serverNow = (): number | null =>
    this.player?.available ? this.player.prober.clock.toSourceUs(nowUs()) : null;
  private readonly updates = new Schedule<WireMetadata>(this.serverNow, (metadata, lateUs) => {
    this.metadata = anchor(metadata, Date.now() - lateUs / 1000);
    this.deps.onChange();
  });
  private readonly artwork = new Artwork(this.serverNow, (picture) => {
    if (picture?.id === this.picture?.id) return;
    this.picture = picture;
    this.deps.onChange();
  });

  constructor(private readonly deps: RolesDeps) {}

  /** The role that carries audio, and so keeps the clock. */
  get main(): Player | Source | null {
    return this.player ?? this.source;
  }

  activate(roles: readonly string[], serverId: string, formats: StreamFormat[]): void {
    if (this.deps.host.config.source)
      return this.activateSource(roles.includes(SOURCE_ROLE), serverId);
    this.keepOnly(roles);
    if (this.player) return this.player.onConfigChanged();
    if (!roles.includes(PLAYER_ROLE)) {
      // Any active role calls for a first state, and without a player no clock is needed.
      if (roles.length > 0) this.deps.send("client/state", { available: true, ...this.state() });
      return;
    }
    this.player = new Player({
      host: this.deps.host,
      serverId,
      formats,
      send: this.deps.send,
      sendProbe: (localUs) => this.deps.sendProbe(localUs),
      otherRoles: () => this.state(),
      onAvailable: () => {
        this.updates.applyDue();
        this.artwork.schedule.applyDue();
        this.deps.onChange();
      },
    });
  }

  /** Stops the other roles, and discards what they hold. */
  keepOnly(roles: readonly string[]): void {
    this.active = roles;
    if (!roles.includes(PLAYER_ROLE)) {
      const { player } = this;
      this.player = null;
      player?.stop();
    }
    if (!roles.includes(SOURCE_ROLE)) {
      this.source?.stop();
      this.source = null;
    }
    if (!roles.includes(CONTROLLER_ROLE)) this.controller = null;
    if (!roles.includes(METADATA_ROLE)) {
      this.updates.cancel();
      this.metadata = null;
    }
    if (!roles.includes(ARTWORK_ROLE)) this.artwork.endStream();
  }

  receive(message: Message, arrivalUs: number): void {
    const { type, payload } = message;
    if (type === "server/state") return this.receiveState(payload);
    this.main?.receive(message, arrivalUs);
    if (!this.active.includes(ARTWORK_ROLE)) return;
    if (type === "stream/start" && payload.artwork) this.artwork.startStream();
    if (type === "stream/end" && (readStreamEnd(payload).roles?.includes("artwork") ?? true)) {
      this.artwork.endStream();
    }
  }

  receiveBinary(message: Buffer, arrivalUs: number): void {
    if (message[0] === AUDIO_ID) {
      if (message.length < AUDIO_HEADER_BYTES) {
        throw new ProtocolError("sent an audio chunk shorter than its header");
      }
      this.player?.receiveAudio(message, arrivalUs);
    } else if (isArtwork(message) && this.active.includes(ARTWORK_ROLE)) {
      this.artwork.receive(message);
    }
  }

  private activateSource(isActive: boolean, serverId: string): void {
    this.keepOnly(isActive ? [SOURCE_ROLE] : []);
    if (isActive)
      this.source ??= new Source({
        ...this.deps,
        serverId,
        onAvailable: () => this.deps.onChange(),
      });
  }

  private receiveState({ controller, metadata }: Message["payload"]): void {
    if (controller && this.active.includes(CONTROLLER_ROLE)) {
      this.controller = readControllerState(controller);
    }
    if (metadata === undefined || !this.active.includes(METADATA_ROLE)) return;
    // Servers before aiosendspin 11 clear the metadata with null.
    const update = readMetadata(metadata ?? { timestamp: Number.MIN_SAFE_INTEGER });
    this.updates.add(update.timestamp, update);
  }

  private state(): object {
    if (!this.active.includes(ARTWORK_ROLE)) return {};
    return { artwork: artworkState(this.deps.host.wantsArtwork) };
  }
}
