import { PulseConnection } from "../../native/pulse/connection";
import { DEFAULT_CORRECTION } from "../../shared/correction";
import type { RoomDetails } from "../../shared/room-settings";
import { nowUs } from "../base/clock";
import type { AnnouncementRequest, AnnouncementTimes } from "./contract/announcement";
import type {
  LiveConfig,
  PlaybackConfig,
  PlaybackStatus,
  RoomPlaybackConfig,
} from "./contract/playback";
import type { Device } from "./contract/route";
import type { Outlet, StreamInput } from "./contract/stream";
import { GuardedPlayer } from "./guarded-player";
import { DeviceMix } from "./mix/device-mix";
import type { Kernels } from "./mix/kernels";
import { Outbound, type OutboundDeps } from "./outbound";
import type { RoomPlayer } from "./room-player";
import type { Speaker } from "./server/speaker";
import { AnnouncementFeed } from "./sources/announcement-feed";
import type { LiveInput } from "./sources/live-input";
import { LiveInputs } from "./sources/live-inputs";
import { SharedDecoding } from "./sources/shared-decoding";
import { DeviceSlot } from "./writers/device-slot";
import type { OpenStream } from "./writers/device-stream";
import { PortAudioStreams } from "./writers/portaudio-streams";
import { pulseStreams } from "./writers/pulse-streams";
import { whenReady, type Readiness } from "./writers/readiness";
import type { Mixes } from "./writers/writer";

const RECONNECT_MS = 500;
/** How long a sound waits for an output that is slow to wake, before it begins in the other rooms. */
const WAIT_MS = { live: 1000, queued: 2000 };
/** A speaker has to be dialled first, and to set its clock. */
const SPEAKER_WAIT_MS = 4000;

const NOTHING: PlaybackConfig = {
  soundServer: null,
  portAudio: null,
  policy: DEFAULT_CORRECTION,
  rooms: [],
  live: [],
  offers: [],
};

type Audience = Pick<LiveConfig, "roomIds" | "speakerIds">;

interface Session {
  openStream: OpenStream;
  /** Null without a sound server. */
  live: LiveInputs | null;
  slots: Map<string, DeviceSlot>;
  /** What is assumed of a device until it has played. */
  latencyMs: number;
  close(): void;
}

interface PlaybackDeps extends OutboundDeps {
  kernels: Kernels;
  onStatus(status: PlaybackStatus): void;
}

/** Brings rooms and speakers, their sources and their devices together, after every change to any of them. */
export class Playback {
  /** Null unless rooms play through it. */
  portAudio: PortAudioStreams | null = null;
  readonly outbound: Outbound;
  private config = NOTHING;
  private readonly players = new Map<string, GuardedPlayer>();
  private readonly decoding = new SharedDecoding();
  private readonly announcements = new Map<number, AnnouncementFeed>();
  private session: Session | null = null;
  private reconnectTimer: NodeJS.Timeout | undefined;
  private arrangeQueued = false;
  private overlayQueued = false;

  constructor(private readonly deps: PlaybackDeps) {
    this.outbound = new Outbound(deps, this.changed);
  }

  /** The room must have been configured. */
  inputFor(roomId: string): StreamInput {
    const player = this.players.get(roomId);
    if (!player) throw new Error(`Playback does not know room ${roomId}`);
    return player;
  }

  configure(config: PlaybackConfig): void {
    const serverChanged = config.soundServer?.session !== this.config.soundServer?.session;
    const backendChanged = !config.portAudio !== !this.config.portAudio;
    this.config = config;
    if (serverChanged || backendChanged) {
      this.session?.close();
      if (config.portAudio) this.usePortAudio(new PortAudioStreams(config.portAudio));
      void this.connect();
    }
    for (const [id, player] of this.players) {
      if (config.rooms.some((room) => room.id === id)) continue;
      player.end();
      this.players.delete(id);
    }
    for (const room of config.rooms) {
      const player =
        this.players.get(room.id) ??
        new GuardedPlayer(room, this.decoding, this.changed, this.deps.onError);
      player.config = room;
      this.players.set(room.id, player);
    }
    this.outbound.configure(config.offers);
    for (const id of this.announcements.keys()) {
      const { roomIds, speakerIds } = this.audienceOf(id);
      if (roomIds.length + speakerIds.length === 0) this.announcements.delete(id);
    }
    this.arrange();
  }

  async announce({ id, clip, leadMs }: AnnouncementRequest): Promise<AnnouncementTimes> {
    const feed = new AnnouncementFeed();
    this.announcements.set(id, feed);
    this.arrange();
    const ready = await this.whenReady(this.audienceOf(id), "queued");
    const endUs = feed.begin(ready.localUs + leadMs * 1000, clip);
    return {
      settledInMs: ready.allAreReady ? (ready.localUs - nowUs()) / 1000 : null,
      endsInMs: (endUs - nowUs()) / 1000,
    };
  }

  detailsOf(roomId: string): RoomDetails["playback"] {
    const player = this.players.get(roomId);
    const slot = player && this.slotOf(player.config);
    const isLive = player && player.sources[0]?.kind !== "server";
    const playhead = (isLive && player.liveTrack.playhead) || player?.track.playhead;
    if (!player?.sounding || !slot || !playhead) return null;
    return {
      syncErrorUs: Math.round(playhead.errorUs),
      correction: playhead.speedChange === 0 ? "none" : "resample",
      speedChangePpm: Math.round(playhead.speedChange * 1e7) / 10,
      bufferMs: player.bufferMs,
      outputLatencyMs: slot.latencyMs,
      underruns: slot.mixes.queued.underruns + slot.mixes.live.underruns,
      resyncs: slot.mixes.queued.resyncs + slot.mixes.live.resyncs,
    };
  }

  close(): void {
    this.configure(NOTHING);
  }

  /** Arranges everything anew, once the present work is done. */
  readonly changed = (): void => {
    if (this.arrangeQueued) return;
    this.arrangeQueued = true;
    queueMicrotask(() => {
      this.arrangeQueued = false;
      this.arrange();
    });
  };

  /** A quantum can come in several pieces, and a change of latency with them. */
  private readonly recorded = (): void => {
    if (this.overlayQueued) return;
    this.overlayQueued = true;
    queueMicrotask(() => {
      this.overlayQueued = false;
      for (const slot of this.session?.slots.values() ?? []) slot.addRecorded();
    });
  };

  private usePortAudio(streams: PortAudioStreams): void {
    const close = (): void => {
      this.endSession();
      this.portAudio = null;
      streams.close();
    };
    const { open, latencyMs } = streams;
    this.portAudio = streams;
    this.session = { openStream: open, live: null, slots: new Map(), latencyMs, close };
  }

  private endSession(): void {
    const { session } = this;
    this.session = null;
    session?.live?.configure([]);
    for (const slot of session?.slots.values() ?? []) slot.close();
  }

  private async connect(): Promise<void> {
    clearTimeout(this.reconnectTimer);
    const server = this.config.soundServer;
    if (!server) return;
    const isCurrent = (): boolean => server.session === this.config.soundServer?.session;
    const retry = (): void => {
      if (isCurrent()) this.reconnectTimer = setTimeout(() => void this.connect(), RECONNECT_MS);
    };
    const connection = await PulseConnection.open(server.address).catch(retry);
    if (!connection) return;
    const openStream = await pulseStreams(connection).catch(retry);
    if (!openStream || !isCurrent()) return connection.close();

    this.session = {
      openStream,
      live: new LiveInputs({
        connection,
        whenReady: async (config) => (await this.whenReady(config, "live")).localUs,
        onAudio: this.recorded,
        onChange: this.changed,
      }),
      slots: new Map(),
      latencyMs: 0,
      close: () => connection.close(),
    };
    connection.onClose(() => {
      this.endSession();
      this.changed();
      retry();
    });
    this.arrange();
  }

  private arrange(): void {
    this.session?.live?.configure(this.config.live);
    const inputs = [...(this.session?.live?.inputs.values() ?? [])];
    const status: PlaybackStatus = { rooms: {}, live: {} };
    for (const { feeder } of this.deps.speakers()) feeder.followBuffer();
    for (const input of inputs) {
      this.describeListenersTo(input);
      status.live[input.config.id] = {
        playing: input.activity.isPlaying,
        latencyMs: input.latencyMs,
      };
    }
    const localUs = nowUs();
    for (const [id, player] of this.players) {
      player.arrange(
        inputs.filter(({ activity, config }) => activity.isPlaying && config.roomIds.includes(id)),
        this.announcements.get(player.config.announcement?.id ?? Number.NaN),
        localUs,
      );
    }
    this.outbound.arrange(inputs, this.announcements);
    if (this.session) this.arrangeDevices(this.session);
    for (const [id, { sources, isStarved, failure, problem, config }] of this.players) {
      const slot = this.slotOf(config);
      status.rooms[id] = {
        sources,
        isStarved,
        isOutputFailing: slot?.isFailing ?? false,
        problem: slot?.problem ?? failure ?? problem,
        outputLatencyMs: slot?.latencyMs ?? 0,
      };
    }
    this.deps.onStatus(status);
  }

  private arrangeDevices({ openStream, slots, latencyMs }: Session): void {
    const devices = new Map<string, { device: Device; players: RoomPlayer[] }>();
    for (const player of this.players.values()) {
      const device = player.config.route?.device;
      if (!device) continue;
      const entry = devices.get(device.key) ?? { device, players: [] };
      entry.players.push(player);
      devices.set(device.key, entry);
    }
    for (const [key, slot] of slots) {
      if (devices.has(key)) continue;
      slot.close();
      slots.delete(key);
    }
    for (const [key, { device, players }] of devices) {
      try {
        let slot = slots.get(key);
        if (!slot) {
          const mixOf = (): DeviceMix => new DeviceMix(device.channels.length, this.deps.kernels);
          const mixes = { queued: mixOf(), live: mixOf() };
          slots.set(key, (slot = new DeviceSlot(openStream, device, mixes, this.changed)));
        }
        slot.latencyMs ||= latencyMs;
        slot.mixes.queued.policy = slot.mixes.live.policy = this.config.policy;
        slot.update(players);
      } catch (error) {
        this.deps.onError(error);
      }
    }
  }

  private slotOf({ route }: RoomPlaybackConfig): DeviceSlot | undefined {
    return route ? this.session?.slots.get(route.device.key) : undefined;
  }

  private audienceOf(announcementId: number): Audience {
    return {
      roomIds: this.config.rooms.flatMap(({ id, announcement }) =>
        announcement?.id === announcementId ? id : [],
      ),
      speakerIds: this.deps
        .speakers()
        .flatMap((one) => (one.announcementId === announcementId ? one.id : [])),
    };
  }

  private membersOf({ roomIds, speakerIds }: Audience): {
    rooms: RoomPlaybackConfig[];
    speakers: Speaker[];
  } {
    return {
      rooms: this.config.rooms.filter(({ id }) => roomIds.includes(id)),
      speakers: this.deps.speakers().filter(({ id }) => speakerIds.includes(id)),
    };
  }

  /** A recording waits for no speaker: one that is not there yet joins it later. */
  private async whenReady(audience: Audience, mix: keyof Mixes): Promise<Readiness> {
    const awaitsSpeakers = mix === "queued" && audience.speakerIds.length > 0;
    const outlets = (): Outlet[] => {
      const { rooms, speakers } = this.membersOf(audience);
      return [
        ...rooms.flatMap((room) => this.slotOf(room)?.outletFor(mix, room.delayMs) ?? []),
        ...speakers.map(({ freeFromUs, isComing }) => ({
          freeFromUs,
          isComing: isComing && awaitsSpeakers,
        })),
      ];
    };
    const readiness = await whenReady(outlets, awaitsSpeakers ? SPEAKER_WAIT_MS : WAIT_MS[mix]);
    for (const room of this.membersOf(audience).rooms) this.slotOf(room)?.measureLatency();
    return readiness;
  }

  private describeListenersTo(input: LiveInput): void {
    const { rooms, speakers } = this.membersOf(input.config);
    input.setListeners(
      Math.ceil(Math.max(0, ...rooms.map((room) => room.delayMs))),
      Math.max(0, ...rooms.map((room) => this.slotOf(room)?.latencyMs ?? 0)),
      Math.max(0, ...speakers.map(({ feeder }) => feeder.latencyMs)),
    );
  }
}
