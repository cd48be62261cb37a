import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { House } from "./house.test-support";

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
    expect([house.volumes(), house.group().level]).toEqual([[0, 30], 24]);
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

  it("moves its level when one room leaves the band, and not for a trim", () => {
    const house = new House([50, 50], [[0, 1]]);
    house.set(0, 60);
    house.set(1, 20);
    expect(house.group().level).toBe(50);
    house.move(2);
    house.set(0, 30);
    house.move(house.group().level + 5);
    expect(house.volumes()).toEqual([36, 1]);
  });

  it.each([
    [2, [15, 1], 24],
    [100, [0.06, 0.02], 7],
    [0, [40, 10], 0],
  ])("comes into the band from a stored level of %i with ratios %j", (level, ratios, after) => {
    const volumes = ratios.map((ratio) => level * ratio);
    const house = new House(volumes, [[0, 1]]);
    const members = ratios.map((ratio, index) => ({ room: `r${index}`, ratio }));
    Object.assign(house.group(), { level, members });
    house.restart();
    expect([house.volumes(), house.group().level]).toEqual([volumes, after]);
    expect(house.ratios()[0]! / house.ratios()[1]!).toBeCloseTo(ratios[0]! / ratios[1]!, 9);
  });

  it.each<[string, number[][], number[]]>([
    [
      "set after a move to the top",
      [
        [70, 40],
        [85, 70],
        [100, 100],
      ],
      [60],
    ],
    [
      "dragged after a move to the top",
      [
        [100, 60],
        [100, 100],
      ],
      [95, 90, 80, 70, 61, 60],
    ],
    [
      "set after a move to the bottom",
      [
        [40, 0],
        [10, 0],
      ],
      [60],
    ],
    [
      "set after a move to silence",
      [
        [45, 5],
        [0, 0],
      ],
      [60],
    ],
  ])("has its saved balance again when %s by a server", (_, moves, levels) => {
    const house = new House([60, 20], [[0, 1]]);
    for (const volumes of moves) {
      house.command(
        volumes.map((to, index) => [index, to]),
        100,
      );
      expect(house.volumes()).toEqual(volumes);
    }
    house.restart();
    for (const level of levels) house.move(level);
    expect([house.volumes(), house.ratios()]).toEqual([
      [60, 20],
      [1, 1 / 3],
    ]);
  });

  it("takes a balance that is set by hand after a server's move as the new one", () => {
    const house = new House([60, 20], [[0, 1]]);
    house.command([
      [0, 100],
      [1, 100],
    ]);
    house.set(1, 80);
    house.move(50);
    expect(house.volumes()).toEqual([50, 40]);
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
