// How loud each room is: the gain that Roomtone applies, and what the output makes of that.

import { percentOf } from "../../outputs/sink-volume";
import type { SoundServer } from "../../outputs/sound-server";
import type { StoredRoom } from "../../settings/schema";
import type { Groups } from "../groups/groups";
import { amplitudeOf, cubed, firstVolumeOf, gainOf, limitOf, volumeOf } from "../rooms/loudness";
import { isEnabled, type Rooms } from "../rooms/rooms";
import type { DeviceVolumes } from "./device-volumes";

/** "computer" is the sound of this computer's apps. Clicks count as a server's. */
export type Sound = "server" | "computer";

interface Deps {
  server: SoundServer;
  rooms: Rooms;
  groups: Groups;
  deviceVolumes: DeviceVolumes;
  /** The output that this computer plays on, or did until a sink of ours became the default. */
  homeSink(): string | null;
  published(): Promise<void>;
}

export class Gains {
  constructor(private readonly deps: Deps) {}

  /** The gain that Roomtone itself applies. */
  appliedTo(room: StoredRoom, sound: Sound): number {
    const { rooms, deviceVolumes } = this.deps;
    const sink = rooms.outputOf(room)?.sink;
    if (room.muted || !sink || !this.isBelieved(room)) return 0;
    if (!deviceVolumes.isOutputs(room)) return Math.min(this.ownGain(room, sound), this.cap(room));
    // While the output is louder than it should be, the difference is taken off here.
    const allowed = deviceVolumes.isTaken(room) ? limitOf(room) : this.volumeFor(room, sound);
    return Math.min(cubed(allowed) / cubed(Math.max(1, percentOf(sink))), this.cap(room));
  }

  /** What leaves the room's own sink for a signal at full scale, once every volume has landed. */
  amplitudeOf(room: StoredRoom, sound: Sound): number {
    const sink = this.deps.rooms.outputOf(room)?.sink;
    if (room.muted || !sink || !isEnabled(room)) return 0;
    if (this.deps.deviceVolumes.isOutputs(room))
      return cubed(this.volumeFor(room, sound)) * this.cap(room);
    const gain = Math.min(this.ownGain(room, sound), this.cap(room));
    return sink.muted ? 0 : gain * cubed(percentOf(sink));
  }

  /** Whether an app that plays straight to the room's output obeys all that it should. */
  governsApps(room: StoredRoom): boolean {
    const isLimited = (other: StoredRoom): boolean => other.muted || limitOf(other) < 100;
    return this.deps.deviceVolumes.isOutputs(room) && !this.roomsBelow(room).some(isLimited);
  }

  /** The rooms that this one plays through, and whose mute and maximum their outputs do not apply. */
  roomsBelow(room: StoredRoom): StoredRoom[] {
    const { rooms, deviceVolumes } = this.deps;
    const sink = rooms.outputOf(room)?.sink;
    return (sink ? rooms.sinksBehind(sink.index) : [])
      .flatMap((index) => rooms.onSink(index) ?? [])
      .filter((other) => isEnabled(other) && !other.output.hasPairs)
      .filter((other) => !deviceVolumes.isOutputs(other));
  }

  /** Turns down the rooms whose volume nobody has chosen, as Roomtone is about to play there. */
  lowerFirst(rooms: StoredRoom[], sound: Sound): void {
    const due = rooms.filter(
      (room) => room.firstVolume !== undefined && !this.isExempt(room, sound) && this.isThere(room),
    );
    this.deps.groups.resetVolumes(
      new Map(due.map((room) => [room, Math.min(room.volume, this.volumeFor(room, sound))])),
    );
    for (const room of due) delete room.firstVolume;
  }

  /** Settles once no output is louder than its room. */
  async landed(): Promise<void> {
    const { server, rooms, deviceVolumes } = this.deps;
    const hasLanded = (room: StoredRoom): boolean => {
      const sink = rooms.outputOf(room)?.sink;
      if (!sink || !isEnabled(room) || !deviceVolumes.isOutputs(room)) return true;
      return Math.min(100, percentOf(sink)) <= volumeOf(room) && (sink.muted || !room.muted);
    };
    await this.deps.published();
    if (server.snapshot) await server.until(() => rooms.all.every(hasLanded)).catch(() => {});
  }

  private isThere(room: StoredRoom): boolean {
    return isEnabled(room) && this.deps.rooms.outputOf(room) !== undefined && this.isBelieved(room);
  }

  private isBelieved(room: StoredRoom): boolean {
    const { rooms, server, deviceVolumes } = this.deps;
    const own = rooms.outputOf(room)?.sink.index ?? -1;
    const path = [own, ...rooms.sinksBehind(own)];
    return (server.snapshot?.sinks ?? []).every(
      (sink) => !path.includes(sink.index) || deviceVolumes.arrivals.isTrusted(sink),
    );
  }

  private isExempt(room: StoredRoom, sound: Sound): boolean {
    return sound === "computer" && room.output.sink === this.deps.homeSink();
  }

  private volumeFor(room: StoredRoom, sound: Sound): number {
    return this.isExempt(room, sound) ? volumeOf(room) : firstVolumeOf(room);
  }

  private ownGain(room: StoredRoom, sound: Sound): number {
    return amplitudeOf(this.deps.deviceVolumes.scaleOf(room), this.volumeFor(room, sound), 100);
  }

  private cap(room: StoredRoom): number {
    const caps = this.roomsBelow(room).map((other) => (other.muted ? 0 : gainOf(limitOf(other))));
    return Math.min(1, ...caps);
  }
}
