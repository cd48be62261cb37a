// How loud each room is: the gain that Roomtone applies, and what the output makes of that.

import { gainOf } from "../../../shared/loudness";
import { isOwnStream } from "../../outputs/far-sides";
import { percentOf } from "../../outputs/sink-volume";
import type { SoundServer } from "../../outputs/sound-server";
import type { StoredRoom } from "../../settings/schema";
import type { Groups } from "../groups/groups";
import { amplitudeOf, cubed, firstVolumeOf, limitOf, volumeOf } from "../rooms/loudness";
import { isEnabled, type Rooms } from "../rooms/rooms";
import type { DeviceVolumes } from "./device-volumes";

/** "computer" is the sound of this computer's apps. Clicks, inputs and announcements count as a server's. */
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
    return Math.min(cubed(allowed) / this.outputGainOf(room), this.cap(room));
  }

  /** The gain that plays a sound at a volume other than the room's, as far as its peak leaves room. */
  toAnnounce(room: StoredRoom, volume: number, peak: number): number {
    const { rooms, deviceVolumes } = this.deps;
    if (room.muted || !rooms.outputOf(room) || !this.isBelieved(room)) return 0;
    const allowed = Math.min(deviceVolumes.lifts.get(room)?.volume ?? volume, limitOf(room));
    const gain = deviceVolumes.isOutputs(room)
      ? cubed(allowed) / this.outputGainOf(room)
      : amplitudeOf(deviceVolumes.scaleOf(room), allowed, 100);
    const cap = this.cap(room);
    return Math.min(gain, cap < 1 ? cap : this.headroomOf(room, peak));
  }

  /** Whether a sound can reach that volume only if the room's output is turned up. */
  needsLift(room: StoredRoom, volume: number, peak: number): boolean {
    const { rooms, deviceVolumes } = this.deps;
    const sink = rooms.outputOf(room)?.sink;
    if (!sink || room.muted || !isEnabled(room) || !deviceVolumes.isOutputs(room)) return false;
    const wanted = Math.min(volume, limitOf(room));
    const percent = percentOf(sink);
    if (wanted <= percent) return false;
    return percent === 0 || cubed(wanted) / cubed(percent) > this.headroomOf(room, peak);
  }

  /** Whether anything plays to the room's output that would get louder with it. */
  hasOtherSound(room: StoredRoom): boolean {
    const { rooms, server } = this.deps;
    const index = rooms.outputOf(room)?.sink.index;
    return (server.snapshot?.sinkInputs ?? []).some(
      (input) => input.sink === index && !input.corked && !isOwnStream(input),
    );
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
    // A volume that a server has sent just ahead of its sound is a choice too.
    this.deps.groups.settle();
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

  private outputGainOf(room: StoredRoom): number {
    const { rooms, deviceVolumes } = this.deps;
    const sink = rooms.outputOf(room)?.sink;
    return cubed(Math.max(1, sink ? percentOf(sink) : 0, deviceVolumes.liftOf(room)));
  }

  /** The largest gain that does not clip. A pair's volume is part of its taps, and so can be undone. */
  private headroomOf(room: StoredRoom, peak: number): number {
    const taps = this.deps.rooms.outputOf(room)?.route.taps ?? [];
    const onChannel = (channel: number): number =>
      taps.reduce((sum, tap) => sum + (tap.channel === channel ? tap.gain : 0), 0);
    return 1 / (peak * Math.max(0, ...taps.map(({ channel }) => onChannel(channel))));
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
