// When an amplifier is on. Times are on the monotonic clock.

import type { StoredAmplifier } from "../../settings/amplifiers";

type Policy = Pick<StoredAmplifier, "mode" | "offAfterSeconds" | "warmUpMs">;

export interface Power {
  /** Null: it stays as it was left, until there is sound or the silence has lasted. */
  isOn: boolean | null;
  switchedAtMs: number;
  /** Null while a room sounds. */
  silentSinceMs: number | null;
}

function offAtMsOf({ offAfterSeconds }: Policy, silentSinceMs: number | null): number {
  return (silentSinceMs ?? Infinity) + offAfterSeconds * 1000;
}

export function nextPower(
  before: Power,
  policy: Policy,
  isSounding: boolean,
  nowMs: number,
): Power {
  const silentSinceMs = isSounding ? null : (before.silentSinceMs ?? nowMs);
  const automatic = isSounding || (nowMs < offAtMsOf(policy, silentSinceMs) && before.isOn);
  const isOn = policy.mode === "auto" ? automatic : policy.mode === "on";
  return { isOn, switchedAtMs: isOn === before.isOn ? before.switchedAtMs : nowMs, silentSinceMs };
}

/** Until when its rooms stay silent. While it waits for sound, that is for ever. */
export function warmAtMsOf({ isOn, switchedAtMs }: Power, { mode, warmUpMs }: Policy): number {
  if (warmUpMs === 0 || mode === "off") return 0;
  return isOn ? switchedAtMs + warmUpMs : Infinity;
}

/** When time alone next changes something. */
export function nextEventMsOf(power: Power, policy: Policy, nowMs: number): number {
  const eventsMs = [warmAtMsOf(power, policy), offAtMsOf(policy, power.silentSinceMs)];
  return Math.min(Infinity, ...eventsMs.filter((atMs) => atMs > nowMs));
}
