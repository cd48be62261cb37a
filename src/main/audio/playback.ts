import { PulseConnection } from "../../native/pulse/connection";
import { DEFAULT_CORRECTION } from "../../shared/correction";
import type { RoomDetails } from "../../shared/room-settings";
import { groupLatencyMs } from "./contract/group-latency";
import type { PlaybackConfig, PlaybackStatus, RoomPlaybackConfig } from "./contract/playback";
import type { Device } from "./contract/route";
import type { StreamInput } from "./contract/stream";
import { GuardedPlayer } from "./guarded-player";
import { DeviceMix } from "./mix/device-mix";
import type { Resampler } from "./mix/resampler";
import type { RoomPlayer } from "./room-player";
import type { GroupInput } from "./sources/group-input";
import { GroupInputs } from "./sources/group-inputs";
import { SharedDecoding } from "./sources/shared-decoding";
import { DeviceSlot } from "./writers/device-slot";
import type { OpenStream } from "./writers/device-stream";
import { PortAudioStreams } from "./writers/portaudio-streams";
import { pulseStreams } from "./writers/pulse-streams";

const RECONNECT_MS = 500;

const NOTHING: PlaybackConfig = {
  soundServer: null,
  portAudio: null,
  policy: DEFAULT_CORRECTION,
  rooms: [],
  groups: [],
};

interface Session {
  openStream: OpenStream;
  /** Null without a sound server. */
  groups: GroupInputs | null;
  slots: Map<string, DeviceSlot>;
  /** What is assumed of a device until it has played. */
  latencyMs: number;
  close(): void;
}

/** Brings rooms, their sources and their devices together, after every change to any of them. */
export class Playback {
  /** Null unless rooms play through it. */
  portAudio: PortAudioStreams | null = null;
  private config = NOTHING;
  private readonly players = new Map<string, GuardedPlayer>();
  private readonly decoding = new SharedDecoding();
  private session: Session | null = null;
  private reconnectTimer: NodeJS.Timeout | undefined;
  private arrangeQueued = false;

  constructor(
    private readonly resampler: Resampler,
    /** Hears of an exception that has cost one room or device its sound, and no other. */
    private readonly onError: (error: unknown) => void,
    private readonly onStatus: (status: PlaybackStatus) => void,
  ) {}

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
        new GuardedPlayer(room, this.decoding, this.changed, this.onError);
      player.config = room;
      this.players.set(room.id, player);
    }
    this.arrange();
  }

  detailsOf(roomId: string): RoomDetails["playback"] {
    const player = this.players.get(roomId);
    const slot = player && this.slotOf(player.config);
    const playhead = player?.track.playhead;
    if (!player?.sounding || !slot || !playhead) return null;
    return {
      syncErrorUs: Math.round(playhead.errorUs),
      correction: playhead.speedChange === 0 ? "none" : "resample",
      speedChangePpm: Math.round(playhead.speedChange * 1e7) / 10,
      bufferMs: player.bufferMs,
      outputLatencyMs: slot.latencyMs,
      underruns: slot.mix.underruns,
      resyncs: slot.mix.resyncs,
    };
  }

  close(): void {
    this.configure(NOTHING);
  }

  private readonly changed = (): void => {
    if (this.arrangeQueued) return;
    this.arrangeQueued = true;
    queueMicrotask(() => {
      this.arrangeQueued = false;
      this.arrange();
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
    this.session = { openStream: open, groups: null, slots: new Map(), latencyMs, close };
  }

  private endSession(): void {
    const { session } = this;
    this.session = null;
    session?.groups?.configure([]);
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
    if (!isCurrent()) return connection.close();

    this.session = {
      openStream: pulseStreams(connection),
      groups: new GroupInputs(connection, this.changed),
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
    this.session?.groups?.configure(this.config.groups);
    const groups = [...(this.session?.groups?.inputs.values() ?? [])];
    const status: PlaybackStatus = { rooms: {}, groups: {} };
    for (const group of groups) {
      group.latencyMs = this.latencyOf(group);
      const { latencyMs, sinceUs } = group;
      status.groups[group.config.groupId] = { playing: sinceUs !== null, latencyMs };
    }
    for (const [id, player] of this.players) {
      player.arrange(groups.filter((group) => group.config.roomIds.includes(id)));
    }
    if (this.session) this.arrangeDevices(this.session);
    for (const [id, { owner, failure, problem, config }] of this.players) {
      const slot = this.slotOf(config);
      const outputLatencyMs = slot?.latencyMs ?? 0;
      status.rooms[id] = { owner, problem: slot?.problem ?? failure ?? problem, outputLatencyMs };
    }
    this.onStatus(status);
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
          const mix = new DeviceMix(device.channels.length, this.resampler);
          slots.set(key, (slot = new DeviceSlot(openStream, device, mix, this.changed)));
        }
        slot.latencyMs ||= latencyMs;
        slot.mix.policy = this.config.policy;
        slot.update(players);
      } catch (error) {
        this.onError(error);
      }
    }
  }

  private slotOf({ route }: RoomPlaybackConfig): DeviceSlot | undefined {
    return route ? this.session?.slots.get(route.device.key) : undefined;
  }

  private latencyOf(group: GroupInput): number {
    const members = this.config.rooms.filter((room) => group.config.roomIds.includes(room.id));
    return groupLatencyMs(
      Math.max(0, ...members.map((room) => room.delayMs)),
      Math.max(0, ...members.map((room) => this.slotOf(room)?.latencyMs ?? 0)),
    );
  }
}
