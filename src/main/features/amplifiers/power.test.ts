import { expect, it } from "vitest";
import { nextEventMsOf, nextPower, warmAtMsOf, type Power } from "./power";

const AUTO = { mode: "auto", offAfterSeconds: 60, warmUpMs: 3000 } as const;
const OFF: Power = { isOn: false, switchedAtMs: 0, silentSinceMs: 0 };

it("stays on and warm through a pause, and goes off a minute after the last sound", () => {
  let power = OFF;
  const at = (seconds: number, isSounding: boolean) =>
    (power = nextPower(power, AUTO, isSounding, seconds * 1000)).isOn;
  expect(warmAtMsOf(power, AUTO)).toBe(Infinity);
  expect([at(10, true), at(20, false), at(79, false), at(79.5, true), at(100, false)]).toEqual([
    true,
    true,
    true,
    true,
    true,
  ]);
  expect([warmAtMsOf(power, AUTO), nextEventMsOf(power, AUTO, 100_000)]).toEqual([13_000, 160_000]);
  expect([at(159.9, false), at(160, false)]).toEqual([true, false]);
  expect(nextEventMsOf(power, AUTO, 160_000)).toBe(Infinity);
});

it("leaves one that was kept at quit alone, until the silence has lasted", () => {
  const kept = { ...OFF, isOn: null };
  expect([59_000, 60_000].map((atMs) => nextPower(kept, AUTO, false, atMs).isOn)).toEqual([
    null,
    false,
  ]);
});

it("holds no sound back for one that is off by hand", () => {
  const policy = { ...AUTO, mode: "off" } as const;
  const power = nextPower(OFF, policy, true, 1000);
  expect([power.isOn, warmAtMsOf(power, policy)]).toEqual([false, 0]);
});
