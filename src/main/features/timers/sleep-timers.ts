import type { Sink } from "../../../native/pulse/introspect";
import type { Handlers } from "../../../shared/handlers";
import type { AppState } from "../../../shared/state";
import { percentOf } from "../../outputs/sink-volume";
import type { StoredSleepTimer } from "../../settings/timers";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import type { Member } from "../groups/groups";
import { findTarget } from "../groups/lookup";
import { findNamed } from "../rooms/names";

const FADE_MS = 30_000;
const STEP_MS = 200;
/** The longest wait. A timeout stands still while the computer sleeps, and the clock does not. */
const TICK_MS = 5000;
/** The volume comes back only once the mute has surely reached the output or the speaker. */
const LANDING_MS = 1000;

/** A fade lowers what a member's volume reads, so it reaches apps and speakers too. */
export class SleepTimers implements Feature {
  readonly handlers: Handlers<"sleep/set"> = {
    "sleep/set": ({ target, seconds }) => {
      const { settings } = this.deps;
      // One can outlive its group.
      const named = settings.sleepTimers.map(({ target: id, name }) => ({ id, name }));
      const { id, name } = (seconds === null && findNamed(named, target)) || this.find(target);
      settings.sleepTimers = settings.sleepTimers.filter((timer) => timer.target !== id);
      if (seconds === null) return;
      settings.sleepTimers.push({
        target: id,
        name,
        members: [id],
        endsAtEpochMs: Date.now() + seconds * 1000,
        fadeMs: Math.min(FADE_MS, seconds * 500),
      });
    },
  };
  /** Of these, one that has lost its share was given a volume meanwhile, and keeps that. */
  private readonly fading = new WeakSet<Member>();
  /** Timers that have muted, and until when their members stay faded out. */
  private landing: { members: string[]; untilMs: number }[] = [];
  private wakeUp: NodeJS.Timeout | undefined;

  constructor(private readonly deps: FeatureDeps) {
    const { settings } = deps;
    // What ran out while Roomtone was not running mutes nothing.
    settings.sleepTimers = settings.sleepTimers.filter((one) => one.endsAtEpochMs > Date.now());
  }

  update(): void {
    const { settings } = this.deps;
    const epochMs = Date.now();
    const wasFading = this.faded.length > 0;
    settings.sleepTimers = settings.sleepTimers.filter((timer) => this.follow(timer, epochMs));
    this.landing = this.landing.filter(({ untilMs }) => untilMs > performance.now());
    for (const member of this.deps.groups.possibleMembers) this.fade(member, epochMs);
    if (wasFading || this.faded.length > 0) this.deps.deviceVolumes.update();

    clearTimeout(this.wakeUp);
    const waitsMs = [
      ...settings.sleepTimers.map(({ endsAtEpochMs, fadeMs }) => endsAtEpochMs - fadeMs - epochMs),
      ...this.landing.map(() => STEP_MS),
    ];
    if (waitsMs.length === 0) return;
    const waitMs = Math.max(STEP_MS, Math.min(TICK_MS, ...waitsMs));
    this.wakeUp = setTimeout(() => this.deps.onChange(), waitMs);
  }

  state(): Pick<AppState, "sleepTimers"> {
    return {
      sleepTimers: this.deps.settings.sleepTimers.map(({ target, name, endsAtEpochMs }) => ({
        target,
        name,
        endsAtEpochMs,
      })),
    };
  }

  async close(): Promise<void> {
    const { deviceVolumes, server } = this.deps;
    clearTimeout(this.wakeUp);
    const { faded } = this;
    if (faded.length === 0) return;
    for (const member of faded) delete member.fadedShare;
    deviceVolumes.update();
    const isBack = (sink: Sink): boolean =>
      percentOf(sink) >= (deviceVolumes.dueFor(sink.index)?.volume ?? 0);
    if (server.snapshot) await server.until(({ sinks }) => sinks.every(isBack)).catch(() => {});
  }

  private get faded(): Member[] {
    return this.deps.groups.possibleMembers.filter(({ fadedShare }) => fadedShare !== undefined);
  }

  private find(reference: string): { id: string; name: string } {
    const found = findTarget(this.deps, reference);
    return "group" in found ? found.group : found.member;
  }

  /** Returns whether it still runs. */
  private follow(timer: StoredSleepTimer, epochMs: number): boolean {
    const { groups } = this.deps;
    const group = groups.all.find(({ id }) => id === timer.target);
    const member = groups.possibleMembers.find(({ id }) => id === timer.target);
    timer.name = (group ?? member)?.name ?? timer.name;
    if (group) timer.members = group.members.map(({ room }) => room);
    else if (!groups.possibleMembers.some(({ id }) => timer.members.includes(id))) return false;
    if (epochMs < timer.endsAtEpochMs) return true;

    // A server's group unmutes its rooms when it ends.
    if (group && groups.saved.includes(group)) groups.setMuted(group, true);
    else for (const id of timer.members) groups.setRoomMuted(id, true);
    this.landing.push({ members: timer.members, untilMs: performance.now() + LANDING_MS });
    return false;
  }

  private fade(member: Member, epochMs: number): void {
    const has = ({ members }: { members: string[] }): boolean => members.includes(member.id);
    const share = Math.min(
      member.muted && this.landing.some(has) ? 0 : 1,
      ...this.deps.settings.sleepTimers
        .filter(has)
        .map(({ endsAtEpochMs, fadeMs }) => (endsAtEpochMs - epochMs) / fadeMs),
    );
    if (share === 1) {
      delete member.fadedShare;
      this.fading.delete(member);
    } else if (member.fadedShare !== undefined || !this.fading.has(member)) {
      member.fadedShare = share;
      this.fading.add(member);
    }
  }
}
