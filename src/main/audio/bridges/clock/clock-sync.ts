// Who probes a server's clock, and when. The rooms on one server take turns, so their bursts do
// not delay one another and the estimate that they share is fed evenly.

import { nowUs } from "../../../base/clock";
import { readServerTime, type Message } from "../../../sendspin/wire/messages";
import { ServerClock } from "./server-clock";
import { measure, type Measurement } from "./time-filter";

const PROBES_PER_BURST = 8;
/** The specification allows a room 10 s between bursts. */
const MAX_ROOM_INTERVAL_US = 9_500_000;
const MIN_INTERVAL_US = 50_000;
/** A room that has just connected waits only this long for the burst before its first. */
const MIN_GAP_US = 10_000;
/** The pause between bursts, as a share of how long the clock has been watched. */
const THINNING = 1 / 12;
/** On an uneven network, bursts stay this close until the estimate is this good, or time is up. */
const EAGER = { intervalUs: 200_000, uncertaintyUs: 150, forUs: 300_000_000 };
const REPLY_TIMEOUT_US = 2_000_000;

interface ProberDeps {
  /** Returns when the probe left, or null if the connection cannot carry one just now. */
  sendProbe(localUs: number): number | null;
  onMeasured(): void;
}

/** One room's bursts. */
export class Prober {
  burstStartedUs = -Infinity;
  /** The room has checked the shared estimate for itself. */
  hasMeasured = false;
  private awaitedUs: number | null = null;
  /** Later than the probe's own stamp, by encrypting it. Counting that would bias the offset. */
  private sentUs = 0;
  private replies = 0;
  private best: Measurement | null = null;

  constructor(
    private readonly schedule: ProbeSchedule,
    private readonly deps: ProberDeps,
  ) {}

  get clock(): ServerClock {
    return this.schedule.clock;
  }

  startBurst(): void {
    this.burstStartedUs = nowUs();
    if (this.awaitedUs !== null && this.burstStartedUs - this.awaitedUs < REPLY_TIMEOUT_US) return;
    this.replies = 0;
    this.best = null;
    this.probe();
  }

  receive(payload: Message["payload"], arrivalUs: number): void {
    const reply = readServerTime(payload);
    if (reply.probeUs !== this.awaitedUs) return;
    const measurement = measure(this.sentUs, reply.receivedUs, reply.sentUs, Math.round(arrivalUs));
    const { maxErrorUs } = measurement;
    if (maxErrorUs > 0 && maxErrorUs < (this.best?.maxErrorUs ?? Infinity)) this.best = measurement;
    if (++this.replies < PROBES_PER_BURST) return this.probe();

    this.awaitedUs = null;
    if (!this.best) return;
    this.hasMeasured = true;
    this.schedule.add(this.best);
  }

  /** Forgets the probe in flight, which a server may drop when it changes keys. */
  abandonBurst(): void {
    this.awaitedUs = null;
  }

  notify(): void {
    this.deps.onMeasured();
  }

  stop(): void {
    this.abandonBurst();
    this.schedule.leave(this);
  }

  private probe(): void {
    const localUs = Math.round(nowUs());
    const sentUs = this.deps.sendProbe(localUs);
    this.awaitedUs = sentUs === null ? null : localUs;
    this.sentUs = Math.round(sentUs ?? localUs);
  }
}

/** The estimate of one server's clock, and which of its rooms probes it next. */
class ProbeSchedule {
  readonly clock = new ServerClock();
  private readonly probers = new Set<Prober>();
  private turnUs = -Infinity;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onEmpty: () => void) {}

  join(deps: ProberDeps): Prober {
    const prober = new Prober(this, deps);
    this.probers.add(prober);
    this.planNextBurst();
    return prober;
  }

  leave(prober: Prober): void {
    this.probers.delete(prober);
    this.planNextBurst();
    if (this.probers.size === 0) this.onEmpty();
  }

  add(measurement: Measurement): void {
    const spanBeforeUs = this.clock.spanUs;
    this.clock.add(measurement);
    if (this.clock.spanUs < spanBeforeUs) this.planNextBurst();
    for (const prober of this.probers) prober.notify();
  }

  private planNextBurst(): void {
    clearTimeout(this.timer);
    if (this.probers.size === 0) return;
    const next = [...this.probers].reduce((a, b) => (b.burstStartedUs < a.burstStartedUs ? b : a));
    const isEager =
      this.clock.spanUs < EAGER.forUs && this.clock.uncertaintyUs > EAGER.uncertaintyUs;
    const intervalUs = Math.min(
      isEager ? EAGER.intervalUs : Infinity,
      Math.max(this.clock.spanUs * THINNING, MIN_INTERVAL_US),
      MAX_ROOM_INTERVAL_US / this.probers.size,
    );
    const dueUs = Math.min(this.turnUs + intervalUs, next.burstStartedUs + MAX_ROOM_INTERVAL_US);
    const waitUs = Math.max(dueUs, this.turnUs + MIN_GAP_US) - nowUs();
    this.timer = setTimeout(
      () => {
        this.turnUs = nowUs();
        next.startBurst();
        this.planNextBurst();
      },
      Math.max(0, Math.ceil(waitUs / 1000)),
    );
  }
}

/** Keeps one clock for each server, for as long as any room is connected to it. */
export class ClockSync {
  private readonly schedules = new Map<string, ProbeSchedule>();

  join(serverId: string, deps: ProberDeps): Prober {
    const schedule =
      this.schedules.get(serverId) ?? new ProbeSchedule(() => this.schedules.delete(serverId));
    this.schedules.set(serverId, schedule);
    return schedule.join(deps);
  }
}
