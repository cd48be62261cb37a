// "Mute all" remembers what was its doing, so that undoing it leaves the rest muted.

import type { Sink } from "../../../native/pulse/introspect";
import { GROUP_SINK_PREFIX } from "../../outputs/sink-names";
import type { SoundServer } from "../../outputs/sound-server";
import type { Settings, StoredRoom } from "../../settings/schema";
import type { Groups, Member } from "../groups/groups";
import { isEnabled, type Rooms } from "../rooms/rooms";
import type { DeviceVolumes } from "./device-volumes";

interface Deps {
  settings: Settings;
  server: SoundServer;
  rooms: Rooms;
  groups: Groups;
  deviceVolumes: DeviceVolumes;
}

export class MuteAll {
  constructor(private readonly deps: Deps) {}

  async mute(): Promise<void> {
    const { settings, groups, server } = this.deps;
    const ours = (settings.mutedByAll ??= { rooms: [], sinks: [] });
    for (const room of this.enabled.filter(({ muted }) => !muted)) {
      groups.setRoomMuted(room.id, true);
      ours.rooms.push(room.id);
    }
    const sinks = server.snapshot?.sinks.filter((sink) => !sink.muted && this.isOpen(sink)) ?? [];
    ours.sinks.push(...sinks.map(({ name }) => name));
    await this.setSinks(
      sinks.map(({ name }) => name),
      true,
    );
  }

  async unmute(): Promise<void> {
    const { settings, groups } = this.deps;
    const { rooms: ids = [], sinks = [] } = settings.mutedByAll ?? {};
    delete settings.mutedByAll;
    const { enabled } = this;
    // If the user muted every room by hand, "Unmute all" can only mean all.
    const meansAll = ids.length === 0 && enabled.every(({ muted }) => muted);
    for (const id of meansAll ? enabled.map((room) => room.id) : ids)
      groups.setRoomMuted(id, false);
    await this.setSinks(sinks, false);
  }

  /** A room that is unmuted in some other way is the user's again, and must be heard. */
  update(): void {
    const { settings, rooms, server } = this.deps;
    const ours = settings.mutedByAll;
    if (!ours) return;
    const heard = rooms.all.filter((room) => isEnabled(room) && !room.muted);
    ours.rooms = ours.rooms.filter(
      (id) => !this.enabled.some((one) => one.id === id && !one.muted),
    );
    const inTheWay = (server.snapshot?.sinks ?? [])
      .filter(({ name, index }) => ours.sinks.includes(name) && heard.some(this.passes(index)))
      .map(({ name }) => name);
    ours.sinks = ours.sinks.filter((name) => !inTheWay.includes(name));
    void this.setSinks(inTheWay, false);
    if (ours.rooms.length + ours.sinks.length === 0) delete settings.mutedByAll;
  }

  private get enabled(): Member[] {
    return [...this.deps.rooms.all.filter(isEnabled), ...this.deps.settings.speakers];
  }

  private passes(sinkIndex: number): (room: StoredRoom) => boolean {
    const { rooms } = this.deps;
    return (room) => {
      const own = rooms.outputOf(room)?.sink.index;
      return own !== undefined && [own, ...rooms.sinksBehind(own)].includes(sinkIndex);
    };
  }

  /** Apps can be heard through it although every room is muted. */
  private isOpen({ name, index }: Sink): boolean {
    const room = this.deps.rooms.onSink(index);
    const isRooms = room && isEnabled(room) && this.deps.deviceVolumes.isOutputs(room);
    return !isRooms && !name.startsWith(GROUP_SINK_PREFIX);
  }

  /** One that has gone meanwhile is no failure. */
  private async setSinks(names: string[], muted: boolean): Promise<void> {
    const { server } = this.deps;
    if (!server.snapshot) return;
    await Promise.allSettled(names.map((name) => server.operations.setSinkMute(name, muted)));
  }
}
