import type { Handlers } from "../../../shared/handlers";
import type { AppState } from "../../../shared/state";
import { clockTimeOf } from "../../../shared/timers";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import type { Member } from "../groups/groups";
import { membersNamed } from "../groups/lookup";
import { followQuietHours } from "./quiet-limit";

/** The clock is read again and again, since it can be set and the computer can sleep. */
const TICK_MS = 5000;
/** A shorter silence is a pause, and so is the time that a server takes to come back after a launch. */
const PAUSE_MS = 60_000;

/** Node keeps the time zone that it started in, until `TZ` is assigned or deleted. */
function rereadTimeZone(): void {
  if (process.env.TZ === undefined) delete process.env.TZ;
}

export class QuietHours implements Feature {
  readonly handlers: Handlers<"quiet-hours/set"> = {
    "quiet-hours/set": ({ target, hours }) => {
      for (const member of membersNamed(this.deps, target)) member.quietHours = hours ?? undefined;
    },
  };
  /** By id: when each was last heard. Infinity while it plays. */
  private readonly heardAtMs = new Map<string, number>();
  private ticker: NodeJS.Timeout | undefined;

  constructor(private readonly deps: FeatureDeps) {
    for (const { id } of this.concerned) this.heardAtMs.set(id, performance.now());
  }

  update(): void {
    this.follow();
    if (this.concerned.length === 0) return this.close();
    this.ticker ??= setInterval(() => {
      rereadTimeZone();
      if (this.follow()) this.deps.onChange();
    }, TICK_MS);
  }

  onState({ rooms, speakers }: AppState): void {
    // Heard or not: quiet hours with a maximum of 0 must not end under the music that they silence.
    const playing = [...rooms, ...speakers].filter(({ hearing }) => hearing.sources.length > 0);
    for (const [id, atMs] of this.heardAtMs)
      this.heardAtMs.set(id, Math.min(atMs, performance.now()));
    for (const { id } of playing) this.heardAtMs.set(id, Infinity);
  }

  close(): void {
    clearInterval(this.ticker);
    this.ticker = undefined;
  }

  private get concerned(): Member[] {
    return this.deps.groups.possibleMembers.filter(
      ({ quietHours, quietLimit, heldShare }) =>
        (quietHours ?? quietLimit ?? heldShare) !== undefined,
    );
  }

  /** Returns whether that changes anything. */
  private follow(): boolean {
    const isHeard = ({ id }: Member): boolean =>
      performance.now() - (this.heardAtMs.get(id) ?? -Infinity) < PAUSE_MS;
    return this.concerned
      .map((member) => followQuietHours(member, clockTimeOf(new Date()), isHeard(member)))
      .includes(true);
  }
}
