import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import type { AppState } from "../../../shared/state";
import type { FeatureDeps } from "../deps";
import { House } from "../groups/house.test-support";
import { volumeOf } from "../rooms/loudness";
import { QuietHours } from "./quiet-hours";
import { SleepTimers } from "./sleep-timers";

const [MINUTE, HOUR] = [60_000, 3_600_000];

let house: House;
const heard = () => house.settings.rooms.map(volumeOf);
const pass = (ms: number) => vi.advanceTimersByTime(ms);

function depsOf(onChange: () => void) {
  const named = {
    rooms: { lookUp: () => undefined },
    speakers: { all: [], lookUp: () => undefined },
  };
  return {
    ...named,
    deviceVolumes: { update() {} },
    settings: house.settings,
    groups: house.groups,
    onChange,
  } as unknown as FeatureDeps;
}

beforeEach(() => {
  vi.stubEnv("TZ", "Europe/Berlin");
  vi.useFakeTimers({ now: new Date("2026-10-24T21:59:00+02:00") });
  house = new House([80, 40], [[0, 1]]);
  house.settings.sleepTimers = [];
});

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

describe("quiet hours", () => {
  function start() {
    const quiet: QuietHours = new QuietHours(depsOf(() => quiet.update()));
    void quiet.handlers["quiet-hours/set"]({
      type: "quiet-hours/set",
      target: "G0",
      hours: { from: "22:00", to: "07:00", maxVolume: 20 },
    });
    quiet.update();
    return (isPlaying: boolean) => {
      const speakers = isPlaying
        ? ["r0", "r1"].map((id) => ({ id, hearing: { sources: [{ kind: "group" }] } }))
        : [];
      quiet.onState({ rooms: [], speakers } as unknown as AppState);
    };
  }

  it("last from evening to morning by the wall clock, in the night that has 25 hours", () => {
    start();
    expect(heard()).toEqual([80, 40]);
    pass(MINUTE + 5000);
    expect(heard()).toEqual([20, 20]);
    pass(10 * HOUR - MINUTE);
    expect(heard()).toEqual([20, 20]);
    pass(MINUTE);
    expect([heard(), house.ratios()]).toEqual([
      [80, 40],
      [1, 0.5],
    ]);
  });

  it("follow a clock that is set, and keep what plays quiet until it has fallen silent", () => {
    const setPlaying = start();
    vi.setSystemTime("2026-10-25T03:00:00+01:00");
    pass(5000);
    house.set(0, 90);
    expect([heard(), house.ratios()]).toEqual([
      [20, 20],
      [1, 0.5],
    ]);
    setPlaying(true);
    vi.setSystemTime("2026-10-25T08:00:00+01:00");
    pass(HOUR);
    expect(heard()).toEqual([20, 20]);
    house.move(88);
    expect(heard()).toEqual([22, 22]);
    setPlaying(false);
    pass(30_000);
    expect(heard()).toEqual([22, 22]);
    pass(MINUTE);
    expect([heard(), house.ratios()]).toEqual([
      [88, 44],
      [1, 0.5],
    ]);
  });

  it("hold a room with a fixed volume too, and let go of one that is given a volume", () => {
    house.rooms([0])[0]!.volumeControl = "fixed";
    start()(true);
    pass(12 * HOUR);
    house.set(1, 30);
    expect(heard()).toEqual([20, 30]);
  });
});

describe("a sleep timer", () => {
  function start(seconds?: number) {
    const timers: SleepTimers = new SleepTimers(depsOf(() => timers.update()));
    const set = (next: number | null) => {
      void timers.handlers["sleep/set"]({ type: "sleep/set", target: "G0", seconds: next });
      timers.update();
    };
    if (seconds === undefined) timers.update();
    else set(seconds);
    return set;
  }

  it("fades over its last half minute, mutes, and gives the volumes back", () => {
    start(600);
    pass(569_000);
    expect(heard()).toEqual([80, 40]);
    pass(16_000);
    expect(heard()).toEqual([40, 20]);
    pass(15_200);
    expect([heard(), house.mutes()]).toEqual([
      [0, 0],
      [true, true],
    ]);
    pass(2000);
    expect([heard(), house.ratios(), vi.getTimerCount()]).toEqual([[80, 40], [1, 0.5], 0]);
  });

  it("leaves a room at a volume that it is given in the fade, and still mutes it", () => {
    start(600);
    pass(585_000);
    house.set(1, 30);
    pass(9000);
    expect(heard()).toEqual([16, 30]);
    pass(10_000);
    expect([heard(), house.mutes()]).toEqual([
      [80, 30],
      [true, true],
    ]);
  });

  it("can be cancelled in the fade", () => {
    const set = start(60);
    pass(50_000);
    set(null);
    pass(HOUR);
    expect([heard(), house.mutes()]).toEqual([
      [80, 40],
      [false, false],
    ]);
  });

  it.each([
    [0, true],
    [HOUR, false],
  ])("after a restart %i ms into the fade, mutes: %s", (awayMs, isMuted) => {
    start(60);
    pass(50_000);
    const backAtMs = Date.now() + awayMs;
    vi.clearAllTimers();
    house.restart();
    vi.setSystemTime(backAtMs);
    start();
    pass(MINUTE);
    expect([heard(), house.mutes()]).toEqual([
      [80, 40],
      [isMuted, isMuted],
    ]);
  });
});
