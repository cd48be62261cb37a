import type { Sink } from "../../../native/pulse/introspect";
import type { Backend } from "../../outputs/backend";
import type { Output } from "../../outputs/output";
import { SinkControls } from "../../outputs/sink-controls";
import { percentOf, volumesAt } from "../../outputs/sink-volume";
import type { SoundServer } from "../../outputs/sound-server";
import type { StoredRoom } from "../../settings/schema";
import type { Groups } from "../groups/groups";
import { gainOf, limitOf, volumeOf } from "../rooms/loudness";
import { isEnabled, type Rooms } from "../rooms/rooms";

/** A room's volume and mute, kept equal to those of its output. */
interface LinkedVolume {
  key: string;
  controls: SinkControls;
  /** The output has been seen at the room's volume, so it can be trusted with the sound. */
  taken: boolean;
  refused: boolean;
}

/** The outputs' own volumes, for the rooms whose settings hand them over. */
export class DeviceVolumes {
  private readonly linked = new Map<StoredRoom, LinkedVolume>();
  /** For each room, the output and the ceiling that were last dealt with. */
  private readonly capped = new WeakMap<StoredRoom, string>();

  constructor(
    private readonly deps: {
      backend: Backend;
      server: SoundServer;
      rooms: Rooms;
      groups: Groups;
      onChange(): void;
    },
  ) {}

  /** Call after every change. */
  update(): void {
    const { rooms, server } = this.deps;
    const stillLinked = new Set<StoredRoom>();
    for (const room of rooms.all.filter(isEnabled)) {
      const output = rooms.outputOf(room);
      if (!output || this.deps.backend.portAudio) continue;
      const key = `${server.session} ${output.sink.index}`;
      if (room.volumeControl !== "device" || output.hasPairs) {
        this.applyCeiling(room, output.sink, key);
      } else {
        this.exchange(room, output, key);
        stillLinked.add(room);
      }
    }
    for (const room of this.linked.keys()) if (!stillLinked.has(room)) this.unlink(room);
  }

  /** The gain that Roomtone itself applies. */
  gainFor(room: StoredRoom): number {
    const link = this.linked.get(room);
    const sink = this.deps.rooms.outputOf(room)?.sink;
    if (room.muted) return 0;
    if (!link || !sink || link.refused) return gainOf(volumeOf(room));
    // While the output is louder than it should be, the difference is taken off here.
    const allowed = link.taken ? limitOf(room) : volumeOf(room);
    return Math.min(1, (allowed / Math.max(1, percentOf(sink))) ** 3);
  }

  noticeFor(room: StoredRoom): string | null {
    if (room.volumeControl !== "device") return null;
    const instead = "so Roomtone sets the volume itself";
    if (this.deps.backend.portAudio) return `PortAudio cannot set a device's volume, ${instead}`;
    if (room.output.hasPairs) return `This output's volume would change its pairs too, ${instead}`;
    return this.linked.get(room)?.refused ? `This output's volume cannot be set, ${instead}` : null;
  }

  close(): void {
    for (const room of this.linked.keys()) this.unlink(room);
  }

  private unlink(room: StoredRoom): void {
    this.linked.get(room)?.controls.close();
    this.linked.delete(room);
  }

  private exchange(room: StoredRoom, { sink }: Output, key: string): void {
    const { server, groups } = this.deps;
    let link = this.linked.get(room);
    if (link?.key !== key) {
      this.unlink(room);
      const controls = new SinkControls(server, sink, {
        volume: () => volumeOf(room),
        muted: () => room.muted,
        setVolume: (percent) => groups.setRoomVolume(room, percent),
        setMuted: (muted) => groups.setRoomMuted(room.id, muted),
        onRefused: () => (made.refused = true),
        onChange: () => this.deps.onChange(),
      });
      const made: LinkedVolume = { key, controls, taken: false, refused: false };
      this.linked.set(room, (link = made));
    }
    if (link.refused) return;
    link.controls.exchange(sink);
    link.taken ||= percentOf(sink) === volumeOf(room);
  }

  private applyCeiling(room: StoredRoom, sink: Sink, outputKey: string): void {
    const { deviceCeiling } = room;
    const key = `${outputKey} ${deviceCeiling}`;
    if (this.capped.get(room) === key) return;
    this.capped.set(room, key);
    if (deviceCeiling === null || percentOf(sink) <= deviceCeiling) return;
    const { operations } = this.deps.server;
    // It fails only if the output has gone, and is applied again when that comes back.
    operations.setSinkVolume(sink.name, volumesAt(deviceCeiling, sink)).catch(() => {});
  }
}
