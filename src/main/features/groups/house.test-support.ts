import { vi } from "vitest";
import type { Settings, StoredGroup, StoredRoom } from "../../settings/schema";
import type { Rooms } from "../rooms/rooms";
import { Groups, type ServerGrouping } from "./groups";

/** Rooms are numbered, and so are groups. To the groups, every third room is a speaker. */
export class House {
  settings: Settings;
  groups!: Groups;
  absent = new Set<number>();
  changes = 0;

  constructor(volumes: number[], memberships: number[][]) {
    const rooms = volumes.map((volume, index) => ({
      id: `r${index}`,
      volume,
      muted: false,
      maxVolume: 100,
    }));
    this.settings = { rooms, groups: [] } as unknown as Settings;
    this.restart();
    memberships.forEach((members, index) => this.groups.create(`G${index}`, this.rooms(members)));
  }

  restart(): void {
    const settings: Settings = (this.settings = JSON.parse(JSON.stringify(this.settings)));
    Object.assign(settings, { speakers: settings.rooms.filter((_, index) => index % 3 === 1) });
    const all = settings.rooms.filter((_, index) => index % 3 !== 1);
    const rooms = { all, named: [] } as unknown as Rooms;
    this.groups = new Groups(settings, rooms, () => this.changes++);
    this.connect();
  }

  connect(together: number[] = []): void {
    const present = this.settings.rooms.filter((_, index) => !this.absent.has(index));
    const grouping = (room: StoredRoom): ServerGrouping | null =>
      this.rooms(together).includes(room) ? { key: "server", name: "Party" } : null;
    this.groups.followServers(new Map(present.map((room) => [room, grouping(room)])));
  }

  rooms = (indexes: number[]): StoredRoom[] => indexes.map((index) => this.settings.rooms[index]!);
  group = (index = 0): StoredGroup => this.groups.all[index]!;
  volumes = (): number[] => this.settings.rooms.map((room) => room.volume);
  mutes = (): boolean[] => this.settings.rooms.map((room) => room.muted);
  ratios = (index = 0): number[] => this.group(index).members.map((member) => member.ratio);
  move = (level: number, index = 0): void => this.groups.setLevel(this.group(index), level);
  set = (room: number, volume: number): void =>
    this.groups.setRoomVolume(this.rooms([room])[0]!, volume);

  /** A server's commands, `gapMs` apart, and then a pause. */
  command(volumes: [room: number, volume: number][], gapMs = 1): void {
    for (const [room, volume] of volumes) {
      this.groups.setRoomVolumeFromServer(this.rooms([room])[0]!, volume);
      vi.advanceTimersByTime(gapMs);
    }
    vi.advanceTimersByTime(1000);
  }
}
