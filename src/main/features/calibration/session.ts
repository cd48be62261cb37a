import { setTimeout as delay } from "node:timers/promises";
import type { MeasurementState } from "../../../shared/calibration";
import type { Side } from "../../../shared/eq";
import { fullDelayMs } from "../../../shared/fields";
import { USUAL_BUFFER_MS } from "../../audio/contract/speakers";
import { SWEEPS, type Probe, type ProbeKind } from "../../audio/contract/probe";
import { nowUs } from "../../base/clock";
import { UserError } from "../../base/errors";
import type { FeatureDeps } from "../deps";
import { isRoom, type Member } from "../groups/groups";
import { absenceOf } from "../groups/presence";
import { volumeOf } from "../rooms/loudness";
import { Microphone, type Source } from "./microphone";
import type { Take } from "./take";

/** A sound has to be known this long ahead: a writer's queue, and a slow output. */
const LEAD_MS = 1000;
/** After the sound that wakes a loudspeaker. The outputs' clocks settle meanwhile. */
const SETTLE_MS = 1200;
const SPEAKER_WAIT_MS = 6000;
const USER_WAIT_MS = 5 * 60_000;
const POLL_MS = 50;

/** One measurement while it runs: its microphone, what its rooms play, and its waits for the user. */
export class Session {
  readonly probes = new Map<Member, Probe>();
  /** A sentence on each room that cannot be measured. */
  readonly obstacles = new Map<Member, string>();
  private readonly stop = new AbortController();
  private readonly microphone: Microphone;
  private readonly settings: Map<Member, string>;

  constructor(
    private readonly deps: FeatureDeps,
    readonly state: MeasurementState,
    readonly members: Member[],
    source: Source,
    readonly bypassesEq: boolean,
  ) {
    this.settings = new Map(members.map((member) => [member, settingsOf(member)]));
    this.microphone = new Microphone(deps.server.pulse, source);
    for (const member of members.filter((one) => !obstacleTo(deps, one)))
      this.probes.set(member, { id: state.id, sounds: [] });
    this.check();
  }

  /** The local time of the first sound that could still be played. */
  get soonestMs(): number {
    const buffersMs = this.members.map((one) =>
      isRoom(one) ? 0 : (one.bufferMs ?? USUAL_BUFFER_MS),
    );
    return nowUs() / 1000 + LEAD_MS + Math.max(...buffersMs);
  }

  /** Call after every change. A room that was changed meanwhile has no one result. */
  check(): void {
    for (const member of this.members.filter((one) => !this.obstacles.has(one))) {
      const isChanged = settingsOf(member) !== this.settings.get(member);
      const obstacle =
        obstacleTo(this.deps, member) ??
        (isChanged ? `${member.name} was changed while it was being measured` : null);
      if (obstacle === null) continue;
      this.obstacles.set(member, obstacle);
      this.probes.delete(member);
    }
  }

  show(message: string, progress = this.state.progress): void {
    Object.assign(this.state, {
      phase: "measuring",
      message,
      progress: Math.round(progress * 100) / 100,
    });
    this.deps.onChange();
  }

  /** Until the state's phase is set back. */
  async waitForUser(message: string): Promise<void> {
    Object.assign(this.state, { phase: "waiting", message });
    this.deps.onChange();
    if (!(await this.until(() => this.state.phase !== "waiting", USER_WAIT_MS)))
      throw new UserError("Nobody went on, so the microphone was closed");
  }

  /** Gives the local time from which they can be measured. */
  async wake(members: Member[]): Promise<number> {
    const speakers = members.filter((one) => !isRoom(one));
    const isComing = (one: Member): boolean =>
      this.probes.has(one) && this.deps.speakers.statuses.get(one.id)?.activity !== "playing";
    await this.until(() => !speakers.some(isComing), SPEAKER_WAIT_MS);
    const isCold = (one: Member): boolean => this.probes.has(one) && this.deps.isHeldBack(one.id);
    await this.until(() => !members.some(isCold), Infinity);
    const fromMs = this.soonestMs;
    for (const member of members) this.play(member, "wake", fromMs);
    return fromMs + SWEEPS.wake.seconds * 1000 + SETTLE_MS;
  }

  /** It leaves the output at `leftMs`, whatever the room's delay. */
  play(member: Member, kind: ProbeKind, leftMs: number, side?: Side): void {
    const probe = this.probes.get(member);
    const sound = { kind, side, localUs: (leftMs + fullDelayMs(member)) * 1000 };
    if (probe) this.probes.set(member, { ...probe, sounds: [...probe.sounds, sound] });
    this.deps.onChange();
  }

  hear(leftMs: number, spanMs: { from: number; to: number }): Promise<Take> {
    return this.microphone.take(leftMs + spanMs.from, leftMs + spanMs.to, this.stop.signal);
  }

  /** Calls back at that local time, unless the session has ended. */
  at(localMs: number, action: () => void): void {
    delay(Math.max(0, localMs - nowUs() / 1000), undefined, { signal: this.stop.signal }).then(
      action,
      () => {},
    );
  }

  close(): void {
    this.stop.abort();
    this.microphone.close();
    this.probes.clear();
  }

  private async until(holds: () => boolean, withinMs: number): Promise<boolean> {
    const endUs = nowUs() + withinMs * 1000;
    while (!holds() && nowUs() < endUs) {
      this.microphone.check();
      await delay(POLL_MS, undefined, { signal: this.stop.signal });
    }
    return holds();
  }
}

function settingsOf(member: Member): string {
  return JSON.stringify([volumeOf(member), fullDelayMs(member), member.eq]);
}

export function obstacleTo(deps: FeatureDeps, member: Member): string | null {
  if (!deps.groups.possibleMembers.includes(member)) return `${member.name} has been forgotten`;
  const silence = member.muted
    ? `${member.name} is muted`
    : volumeOf(member) === 0
      ? `${member.name} is at volume 0`
      : null;
  return absenceOf(deps, member) ?? silence;
}
