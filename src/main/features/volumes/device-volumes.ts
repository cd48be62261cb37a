import type { Sink } from "../../../native/pulse/introspect";
import type { VolumeControl } from "../../../shared/room-settings";
import type { Backend } from "../../outputs/backend";
import { appInputsOf } from "../../outputs/far-sides";
import type { Output } from "../../outputs/output";
import { SinkControls } from "../../outputs/sink-controls";
import { percentOf, volumesAt } from "../../outputs/sink-volume";
import type { SoundServer } from "../../outputs/sound-server";
import type { StoredRoom } from "../../settings/schema";
import type { Groups } from "../groups/groups";
import { limitOf, volumeOf } from "../rooms/loudness";
import { isEnabled, type Rooms } from "../rooms/rooms";
import { CardArrivals } from "./card-arrivals";

/** For this long, WirePlumber may put a volume that it remembers over the one that a new sink is given. */
const RESTORING_MS = 1500;

/** A room's volume and mute, kept equal to those of its output. */
interface LinkedVolume {
  key: string;
  controls: SinkControls;
  /** The output has been seen at the room's volume, so it can be trusted with the sound. */
  taken: boolean;
  /** The volume that the output kept when it was given another. */
  refusedAt?: number;
}

/** An output that is turned up above its room's volume, for an announcement. */
interface Lift {
  volume: number;
  /** Until then, only the room's other sound is turned down to make up for it. */
  isDue: boolean;
}

interface Deps {
  backend: Backend;
  server: SoundServer;
  rooms: Rooms;
  groups: Groups;
  onChange(): void;
}

/** PipeWire shows a volume for such a sink, and passes the sound on without it. */
function ignoresItsVolume({ properties }: Sink): boolean {
  return (
    properties["factory.name"] === "support.null-audio-sink" &&
    properties["monitor.channel-volumes"] !== "true"
  );
}

/** The outputs' own volumes, for the rooms whose settings hand them over. */
export class DeviceVolumes {
  readonly arrivals: CardArrivals;
  readonly lifts = new Map<StoredRoom, Lift>();
  private readonly linked = new Map<StoredRoom, LinkedVolume>();
  /** For each room, the output and the ceiling that were last dealt with. */
  private readonly capped = new WeakMap<StoredRoom, string>();

  constructor(private readonly deps: Deps) {
    this.arrivals = new CardArrivals(deps.server, () => deps.onChange());
  }

  /** Call after every change. */
  update(): void {
    const { rooms, backend } = this.deps;
    this.arrivals.update();
    const stillLinked = new Set<StoredRoom>();
    for (const room of rooms.all.filter(isEnabled)) {
      const output = rooms.outputOf(room);
      if (!output || backend.portAudio || !this.arrivals.isTrusted(output.sink)) continue;
      if (room.volumeControl !== "device" || this.obstacleFor(room)) {
        this.applyCeiling(room, output.sink);
      } else {
        this.exchange(room, output);
        stillLinked.add(room);
      }
    }
    for (const room of this.linked.keys()) if (!stillLinked.has(room)) this.unlink(room);
  }

  /** Whether the room's volume and mute are its output's own. */
  isOutputs(room: StoredRoom): boolean {
    return room.volumeControl === "device" && this.noticeFor(room) === null;
  }

  /** The volume and mute that a sink has been told to have, if it follows a room and is not boosted. */
  dueFor(sinkIndex: number): { volume: number; muted: boolean } | undefined {
    const { rooms } = this.deps;
    const room = rooms.onSink(sinkIndex);
    const sink = room && rooms.outputOf(room)?.sink;
    if (!sink || !this.linked.has(room) || !this.isOutputs(room)) return undefined;
    return {
      volume: volumeOf(room) === 100 ? Math.max(100, percentOf(sink)) : volumeOf(room),
      muted: room.muted,
    };
  }

  /** What the room's number means. One that has been an output's keeps that meaning without the output. */
  scaleOf(room: StoredRoom): VolumeControl {
    const hasNeverBeen = room.outputHad === undefined && this.noticeFor(room) !== null;
    return hasNeverBeen ? "app" : room.volumeControl;
  }

  isTaken(room: StoredRoom): boolean {
    return !this.lifts.has(room) && (this.linked.get(room)?.taken ?? false);
  }

  /** The volume that the room's output has, or is about to have, for an announcement. Otherwise 0. */
  liftOf(room: StoredRoom): number {
    return Math.min(this.lifts.get(room)?.volume ?? 0, limitOf(room));
  }

  /** Why a room that is set to `device` has Roomtone's own gain instead. */
  noticeFor(room: StoredRoom): string | null {
    if (room.volumeControl !== "device") return null;
    const isRefused = this.linked.get(room)?.refusedAt !== undefined;
    const refusal = isRefused ? "This output's volume cannot be set" : null;
    const why = this.obstacleFor(room) ?? refusal;
    return why && `${why}, so Roomtone sets the volume itself`;
  }

  /** Why a room's volume could not be its output's own. */
  obstacleFor(room: StoredRoom): string | null {
    const sink = this.deps.rooms.outputOf(room)?.sink;
    if (this.deps.backend.portAudio) return "PortAudio cannot set a device's volume";
    if (room.output.hasPairs) return "This output's volume would change its pairs too";
    return sink && ignoresItsVolume(sink) ? "This output's volume has no effect" : null;
  }

  /** For a room that has just left `device`. Its mute is Roomtone's again, and a fixed one needs full scale. */
  release(room: StoredRoom): void {
    const { rooms, server } = this.deps;
    const sink = rooms.outputOf(room)?.sink;
    this.unlink(room);
    if (!sink || !server.snapshot) return;
    const hasApps = appInputsOf(server.snapshot).some((input) => input.sink === sink.index);
    // These fail only if the output has gone.
    if (room.muted && !hasApps) server.operations.setSinkMute(sink.name, false).catch(() => {});
    if (room.volumeControl !== "fixed") return;
    server.operations
      .setSinkVolume(sink.name, volumesAt(room.deviceCeiling ?? 100, sink))
      .catch(() => {});
  }

  close(): void {
    for (const room of this.linked.keys()) this.unlink(room);
  }

  private unlink(room: StoredRoom): void {
    this.linked.get(room)?.controls.close();
    this.linked.delete(room);
  }

  private exchange(room: StoredRoom, output: Output): void {
    const { sink } = output;
    const known = this.linked.get(room);
    // An output whose volume moves after all was only slow, as when the computer stalled.
    const isAsKnown = [undefined, percentOf(sink)].includes(known?.refusedAt);
    const link =
      known?.key === this.arrivals.keyOf(sink) && isAsKnown ? known : this.link(room, output);
    if (link.refusedAt !== undefined) return;
    link.controls.exchange(sink);
    const volume = Math.min(100, percentOf(sink));
    room.outputHad = {
      volume,
      muted: sink.muted,
      sink: sink.name,
      instance: this.instanceOf(sink),
    };
    const isRooms = room.firstVolume === undefined && !this.lifts.has(room);
    link.taken = isRooms && (link.taken || volume === volumeOf(room));
  }

  private link(room: StoredRoom, output: Output): LinkedVolume {
    const { server, rooms, groups } = this.deps;
    this.unlink(room);
    // With null, the room has changed its control or its output, and the sink is an old one.
    const isNew =
      room.outputHad !== null && room.outputHad?.instance !== this.instanceOf(output.sink);
    const isGiven = isNew && room.firstVolume === undefined && server.state().kind === "pipewire";
    const restoredByMs = performance.now() + (isGiven ? RESTORING_MS : 0);
    const unlessRestoring = (adopt: () => void): void => {
      if (performance.now() >= restoredByMs) adopt();
    };
    this.takeOver(room, output);
    const controls = new SinkControls(server, output.sink, {
      volume: () => this.volumeDueFor(room),
      muted: () => room.muted,
      setVolume: (percent) => unlessRestoring(() => this.adopt(room, percent)),
      setMuted: (muted) => unlessRestoring(() => groups.setRoomMuted(room.id, muted)),
      allowsBoost: true,
      onRefused: () => (link.refusedAt = percentOf(rooms.outputOf(room)?.sink ?? output.sink)),
      onChange: () => this.deps.onChange(),
    });
    const link: LinkedVolume = { key: this.arrivals.keyOf(output.sink), controls, taken: false };
    this.linked.set(room, link);
    return link;
  }

  private volumeDueFor(room: StoredRoom): number {
    return Math.max(volumeOf(room), this.lifts.get(room)?.isDue ? this.liftOf(room) : 0);
  }

  /** A volume key that is pressed during a lift moves the room by its step, and not up to the lift. */
  private adopt(room: StoredRoom, percent: number): void {
    const liftedBy = this.volumeDueFor(room) - volumeOf(room);
    const lift = this.lifts.get(room);
    if (lift && liftedBy > 0) lift.volume = percent;
    this.deps.groups.setRoomVolume(room, Math.max(0, percent - liftedBy));
  }

  /**
   * An output that comes back gets its room's volume. The room takes the output's instead if nobody has
   * chosen one, or if somebody changed the output while Roomtone was not running.
   */
  private takeOver(room: StoredRoom, { sink, link }: Output): void {
    const { groups } = this.deps;
    const had = this.arrivals.wasThereAtLaunch(sink) ? room.outputHad : null;
    const volume = Math.min(100, percentOf(sink));
    const isLouder = volume > volumeOf(room);
    // A sound server that has started afresh gives a sink 100%, and may forget a pair altogether.
    const isFresh =
      had?.instance !== this.instanceOf(sink) && (volume === 100 || (isLouder && link));
    // It remembers volumes by sink name, and twins can trade their names.
    const wasChanged = had && !isFresh && (had.sink ?? sink.name) === sink.name;
    if (wasChanged && had.muted !== sink.muted) groups.setRoomMuted(room.id, sink.muted);
    // A crash in a fade leaves the output a step beyond what was stored.
    const wasMoved = wasChanged && had.volume !== volume && room.fadedShare === undefined;
    if (wasMoved && isLouder) room.firstVolume ??= volumeOf(room);
    if (room.firstVolume !== undefined || wasMoved) groups.resetVolumes(new Map([[room, volume]]));
  }

  private instanceOf({ index }: Sink): string {
    return `${this.deps.server.snapshot?.cookie} ${index}`;
  }

  private applyCeiling(room: StoredRoom, sink: Sink): void {
    const { deviceCeiling } = room;
    const key = `${this.arrivals.keyOf(sink)} ${deviceCeiling}`;
    if (this.capped.get(room) === key) return;
    this.capped.set(room, key);
    if (deviceCeiling === null || percentOf(sink) <= deviceCeiling) return;
    const { operations } = this.deps.server;
    // It fails only if the output has gone, and is applied again when that comes back.
    operations.setSinkVolume(sink.name, volumesAt(deviceCeiling, sink)).catch(() => {});
  }
}
