import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import type { StoredGroup } from "../../settings/schema";
import { House } from "./house.test-support";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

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
      // After a server's move, the slider leads back to the balance from before that.
      fc.pre(!house.group().savedBalance);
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

  it("every group's largest ratio is between 0.8 and 1.25", () =>
    always(fc.constant(null), (house) => {
      for (const index of [0, 1, 2]) {
        expect(Math.max(...house.ratios(index))).toBeGreaterThanOrEqual(0.8 - 1e-9);
        expect(Math.max(...house.ratios(index))).toBeLessThanOrEqual(1.25 + 1e-9);
      }
    }));

  it("a step of 5 raises no room by more than 8, and lowers none by more unless it was bent", () =>
    always(fc.constantFrom(5, -5), (house, by) => {
      fc.pre(by > 0 || !house.group().savedBalance);
      const before = house.volumes();
      house.move(Math.max(0, Math.min(100, house.group().level + by)));
      const moves = house.volumes().map((now, index) => Math.abs(now - before[index]!));
      expect(Math.max(...moves)).toBeLessThanOrEqual(8);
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

  it("a server's command for one room changes that room alone, and within the band only its ratio", () =>
    always(fc.integer({ min: 1, max: 100 }), (house, to) => {
      house.move(50);
      const index = indexesOf(house.group())[0]!;
      const [volumes, ratios] = [house.volumes(), house.ratios()];
      house.command([[index, to]]);
      expect(house.volumes()).toEqual(volumes.with(index, to));
      const largest = Math.max(to / 50, ...ratios.slice(1));
      fc.pre(largest >= 0.8 && largest <= 1.25 && !house.group().savedBalance);
      expect([house.group().level, house.ratios().slice(1)]).toEqual([50, ratios.slice(1)]);
    }));

  it("a server's move to 0 in any order takes the level along, and keeps the balance", () =>
    always(fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: ROOM_COUNT }), (house, order) => {
      house.absent.clear();
      house.connect();
      house.move(0);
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
      house.move(0);
      house.move(50);
      house.absent = new Set([away!]);
      house.connect();
      const [ratio] = house.ratios();
      house.command(rest.map((index) => [index, to]));
      expect(house.ratios()[0]).toBe(ratio);
      expect(house.volumes()[away!]).toBe(expectedVolume(house.group().level, ratio!));
    }));
});
