import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import type { Settings, StoredGroup, StoredRoom } from "../../settings/schema";
import type { Rooms } from "../rooms/rooms";
import { Groups } from "./groups";

/** Rooms are numbered, and so are groups. */
class House {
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

  restart() {
    const settings: Settings = (this.settings = JSON.parse(JSON.stringify(this.settings)));
    const rooms = { all: settings.rooms, named: [] } as unknown as Rooms;
    this.groups = new Groups(settings, rooms, () => this.changes++);
    this.connect();
  }

  connect(together: number[] = []) {
    const present = this.settings.rooms.filter((_, index) => !this.absent.has(index));
    const grouping = (room: StoredRoom) =>
      this.rooms(together).includes(room) ? { key: "server", name: "Party" } : null;
    this.groups.followServers(new Map(present.map((room) => [room, grouping(room)])));
  }

  rooms = (indexes: number[]): StoredRoom[] => indexes.map((index) => this.settings.rooms[index]!);
  group = (index = 0): StoredGroup => this.groups.all[index]!;
  volumes = (): number[] => this.settings.rooms.map((room) => room.volume);
  mutes = (): boolean[] => this.settings.rooms.map((room) => room.muted);
  ratios = (index = 0): number[] => this.group(index).members.map((member) => member.ratio);
  move = (level: number, index = 0) => this.groups.setLevel(this.group(index), level);
  set = (room: number, volume: number) => this.groups.setRoomVolume(this.rooms([room])[0]!, volume);

  /** A server's commands, `gapMs` apart, and then a pause. */
  command(volumes: [room: number, volume: number][], gapMs = 1) {
    for (const [room, volume] of volumes) {
      this.groups.setRoomVolumeFromServer(this.rooms([room])[0]!, volume);
      vi.advanceTimersByTime(gapMs);
    }
    vi.advanceTimersByTime(1000);
  }
}

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

describe("a group", () => {
  it("keeps 80/40 after it goes to 100, to 0 and back", () => {
    const house = new House([80, 40], [[0, 1]]);
    const seen = [100, 0, 80].map((level) => (house.move(level), house.volumes()));
    expect(seen).toEqual([
      [100, 50],
      [0, 0],
      [80, 40],
    ]);
  });

  it("gives silent rooms ratios of 1", () => {
    const house = new House([0, 0], [[0, 1]]);
    house.move(30);
    expect(house.volumes()).toEqual([30, 30]);
  });

  it("rises with a room that is dragged up from 0, so that its next step is no blast", () => {
    const house = new House([80, 40], [[0, 1]]);
    house.move(0);
    for (let volume = 1; volume <= 30; volume++) house.set(1, volume);
    expect([house.volumes(), house.group().level]).toEqual([[0, 30], 60]);
    house.set(1, 0);
    house.move(80);
    expect(house.volumes()).toEqual([80, 40]);
  });

  it("keeps its balance when a larger group is dragged to 0", () => {
    const house = new House(
      [80, 40, 100],
      [
        [0, 1],
        [0, 1, 2],
      ],
    );
    for (let level = 99; level >= 0; level--) house.move(level, 1);
    house.move(80);
    expect(house.volumes()).toEqual([80, 40, 0]);
  });

  it("follows a server's move as one change, also when the last command straggles", () => {
    const house = new House([80, 40, 20], [[0, 1, 2]]);
    house.command([
      [2, 10],
      [0, 40],
      [1, 20],
    ]);
    expect([house.group().level, house.ratios(), house.changes]).toEqual([40, [1, 0.5, 0.25], 1]);
    house.command(
      [
        [0, 0],
        [1, 0],
        [2, 0],
      ],
      200,
    );
    expect([house.group().level, house.ratios()]).toEqual([0, [1, 0.5, 0.25]]);
  });

  it("stays muted in a room for as long as any of its groups is", () => {
    const house = new House(
      [50, 50, 50],
      [
        [0, 1],
        [1, 2],
      ],
    );
    house.groups.setMuted(house.group(0), true);
    house.groups.setMuted(house.group(1), true);
    house.groups.setMuted(house.group(0), false);
    expect(house.mutes()).toEqual([false, true, true]);
    house.groups.delete(house.group(1));
    expect(house.mutes()).toEqual([false, false, false]);
  });

  it("comes back from deletion with the rooms as they are now", () => {
    const house = new House([80, 40], [[0, 1]]);
    const { id } = house.group();
    house.groups.delete(house.group());
    house.set(1, 20);
    house.groups.restore(id);
    expect([house.volumes(), house.ratios()]).toEqual([
      [80, 20],
      [1, 0.25],
    ]);
  });

  it("is live while a server groups two rooms, and is stored only once saved", () => {
    const house = new House([80, 40, 20], []);
    house.connect([0, 1]);
    house.move(40);
    expect([house.group().name, house.volumes()]).toEqual(["Party", [40, 20, 20]]);
    expect(house.settings.groups).toEqual([]);
    house.groups.save(house.group());
    house.move(30);
    expect(house.groups.all.map(({ level }) => level)).toEqual([30, 30]);
    house.move(40);
    house.connect([0]);
    expect(house.groups.all).toMatchObject([{ name: "Party", level: 40 }]);
  });
});

const ROOM_COUNT = 5;
const volume = fc.oneof(fc.constantFrom(0, 1, 100), fc.integer({ min: 0, max: 100 }));
const room = fc.nat(ROOM_COUNT - 1);
const group = fc.nat(2);
const members = fc.uniqueArray(room, { minLength: 1 });

type Step = (house: House) => void;
const step: fc.Arbitrary<Step> = fc.oneof(
  fc.tuple(volume, group).map(
    ([level, index]): Step =>
      (house) =>
        house.move(level, index),
  ),
  fc.tuple(room, volume).map(
    ([index, to]): Step =>
      (house) =>
        house.set(index, to),
  ),
  fc.array(fc.tuple(room, volume), { maxLength: 6 }).map(
    (burst): Step =>
      (house) =>
        house.command(burst, 40),
  ),
  fc.tuple(group, room).map(
    ([to, index]): Step =>
      (house) =>
        house.groups.add(house.group(to), house.rooms([index])),
  ),
  fc.tuple(group, room).map(([from, index]): Step => (house) => {
    if (house.group(from).members.length > 1) house.groups.remove(house.group(from), [`r${index}`]);
  }),
  group.map(
    (index): Step =>
      (house) =>
        house.groups.equalize(house.group(index)),
  ),
  room.map((index): Step => (house) => {
    if (!house.absent.delete(index)) house.absent.add(index);
    house.connect();
  }),
  fc.constant<Step>((house) => house.restart()),
);

/** Three overlapping groups, after any history. */
const anyHouse = fc
  .tuple(
    fc.array(volume, { minLength: ROOM_COUNT, maxLength: ROOM_COUNT }),
    fc.tuple(members, members, members),
    fc.array(step, { maxLength: 25, size: "max" }),
  )
  .map(([volumes, memberships, steps]) => () => {
    const house = new House(volumes, memberships);
    for (const apply of steps) apply(house);
    return house;
  });

function always<Extra>(extra: fc.Arbitrary<Extra>, check: (house: House, extra: Extra) => void) {
  const property = fc.property(anyHouse, extra, (build, value) => check(build(), value));
  fc.assert(property, { seed: 4, numRuns: 1000 });
}

/** Written out here, so that the arithmetic under test is not its own judge. */
const expectedVolume = (level: number, ratio: number) => Math.min(100, Math.round(level * ratio));

const indexesOf = ({ members }: StoredGroup) => members.map(({ room }) => Number(room.slice(1)));

describe("after any moves, joins, leaves, unplugs and restarts", () => {
  it("every volume is round(level × ratio) in each of its groups, with finite ratios", () =>
    always(fc.constant(null), (house) => {
      for (const each of house.groups.all) {
        expect(each.members.every(({ ratio }) => Number.isFinite(ratio) && ratio >= 0)).toBe(true);
        const volumes = house.rooms(indexesOf(each)).map((room) => room.volume);
        expect(each.members.map(({ ratio }) => expectedVolume(each.level, ratio))).toEqual(volumes);
      }
    }));

  it("away and back restores every volume, across a restart, and leaves all sliders working", () =>
    always(fc.array(volume), (house, trip) => {
      const before = house.volumes();
      const { level } = house.group();
      for (const away of trip) house.move(away);
      house.restart();
      house.move(level);
      expect(house.volumes()).toEqual(before);
      house.move(0, 1);
      house.move(100, 1);
      expect(house.rooms(indexesOf(house.group(1))).some((room) => room.volume > 0)).toBe(true);
    }));

  it("up never lowers a room, and down never raises one", () =>
    always(volume, (house, level) => {
      const before = house.volumes();
      const direction = Math.sign(level - house.group().level);
      house.move(level);
      expect(house.volumes().every((now, index) => direction * (now - before[index]!) >= 0)).toBe(
        true,
      );
    }));

  it("raising one room of a group at 0 raises only that room", () =>
    always(fc.integer({ min: 1, max: 100 }), (house, to) => {
      house.move(0);
      const index = indexesOf(house.group())[0]!;
      const expected = house.volumes().with(index, to);
      house.set(index, to);
      expect(house.volumes()).toEqual(expected);
    }));

  it("a server's command for one room changes that room and its ratio alone", () =>
    always(fc.integer({ min: 1, max: 100 }), (house, to) => {
      house.move(50);
      const index = indexesOf(house.group())[0]!;
      const [volumes, ratios] = [house.volumes(), house.ratios()];
      house.command([[index, to]]);
      expect(house.volumes()).toEqual(volumes.with(index, to));
      expect([house.group().level, house.ratios().slice(1)]).toEqual([50, ratios.slice(1)]);
    }));

  it("a server's move to 0 in any order takes the level along, and keeps the balance", () =>
    always(fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: ROOM_COUNT }), (house, order) => {
      house.absent.clear();
      house.connect();
      house.move(70);
      const before = house.volumes();
      const moved = order.filter((index) => indexesOf(house.group()).includes(index));
      fc.pre(moved.length > 1);
      house.command(
        moved.map((index) => [index, 0]),
        40,
      );
      expect(house.group().level).toBe(0);
      house.move(70);
      expect(house.volumes()).toEqual(before);
    }));

  it("a server's commands are obeyed to the letter", () =>
    always(
      fc.uniqueArray(fc.tuple(room, volume), { selector: ([index]) => index }),
      (house, burst) => {
        const expected = house.volumes();
        for (const [index, to] of burst) expected[index] = to;
        house.command(burst, 40);
        const present = (_: number, index: number) => !house.absent.has(index);
        expect(house.volumes().filter(present)).toEqual(expected.filter(present));
      },
    ));

  it("unmuting leaves muted the rooms that were muted before, and no volume changes", () =>
    always(fc.uniqueArray(room), (house, muted) => {
      for (const index of muted) house.groups.setRoomMuted(`r${index}`, true);
      const before = [house.mutes(), house.volumes()];
      house.groups.setMuted(house.group(), true);
      expect(house.rooms(indexesOf(house.group())).every((room) => room.muted)).toBe(true);
      house.restart();
      house.groups.setMuted(house.group(), false);
      expect([house.mutes(), house.volumes()]).toEqual(before);
    }));

  it("an absent member keeps its ratio through a server's move, and is at the new level", () =>
    always(fc.integer({ min: 1, max: 100 }), (house, to) => {
      const [away, ...rest] = indexesOf(house.group());
      fc.pre(rest.length > 1);
      house.move(50);
      house.absent = new Set([away!]);
      house.connect();
      const [ratio] = house.ratios();
      house.command(rest.map((index) => [index, to]));
      expect(house.ratios()[0]).toBe(ratio);
      expect(house.volumes()[away!]).toBe(expectedVolume(house.group().level, ratio!));
    }));
});
