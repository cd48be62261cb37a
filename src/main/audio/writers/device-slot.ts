import type { RoomProblem } from "../../../shared/state";
import { messageOf } from "../../base/errors";
import type { Device } from "../contract/route";
import type { Outlet } from "../contract/stream";
import type { RoomTrack } from "../mix/room-track";
import type { OpenStream } from "./device-stream";
import { Dropouts } from "./dropouts";
import { Writer, type Mixes } from "./writer";

/** How long an output stays open after the music, so that the next track does not reopen it. */
const RELEASE_MS = 3000;
const RETRY_MS = 500;
const CHECK_MS = 500;
/** Sinks wake slowly, Bluetooth most of all. */
const STALL_CHECKS = 8;
const LATENCY_CHECKS = 6;
/** A smaller fall of the latency is only scatter. */
const STEADY_MS = 3;
/** An output that keeps failing must last this long to count as playing again. */
const PROBATION_MS = 2000;
const RAN_DRY = "The output ran dry";

/** A room, as far as its device cares. */
interface PlayingRoom {
  track: RoomTrack;
  liveTrack: RoomTrack;
  sounding: boolean;
  config: { keepAwakeMs: number };
  checkSupply(): void;
}

/** Keeps a writer on one device for as long as it has something to play. */
export class DeviceSlot {
  problem: RoomProblem | null = null;
  /** It takes no sound, or never for long. */
  isFailing = false;
  /** The largest of the last few seconds, so that it does not wander, and a slow spell passes. */
  latencyMs = 0;
  private latenciesMs: number[] = [];
  private writer: Writer | null = null;
  private players: PlayingRoom[] = [];
  /** Why the last writer ended. Null once another plays. */
  private failure: string | null = null;
  private failedAtMs = -Infinity;
  private readonly dropouts = new Dropouts();
  private wanted = false;
  private releaseTimer: NodeJS.Timeout | undefined;
  private retryTimer: NodeJS.Timeout | undefined;
  private checkTimer: NodeJS.Timeout | undefined;
  private failures = 0;
  private releaseMs = RELEASE_MS;

  constructor(
    private readonly openStream: OpenStream,
    private readonly device: Device,
    readonly mixes: Mixes,
    private readonly onChange: () => void,
  ) {}

  outletFor(mix: keyof Mixes, delayMs: number): Outlet {
    const freeUs = this.writer?.freeFromUs(mix) ?? null;
    return {
      freeFromUs: freeUs === null ? null : freeUs + delayMs * 1000,
      isComing: this.failure === null,
    };
  }

  addRecorded(): void {
    this.writer?.addRecorded();
  }

  /** Returns whether `latencyMs` has changed. */
  measureLatency(): boolean {
    const { writer, latencyMs } = this;
    if (!writer?.playedFrames) return false;
    const nowMs = Math.round(writer.deviceLatencyUs / 1000);
    this.latenciesMs = [...this.latenciesMs, nowMs].slice(-LATENCY_CHECKS);
    const largestMs = Math.max(...this.latenciesMs);
    if (largestMs > latencyMs || largestMs < latencyMs - STEADY_MS) this.latencyMs = largestMs;
    return this.latencyMs !== latencyMs;
  }

  update(players: PlayingRoom[]): void {
    this.players = players;
    this.mixes.queued.setTracks(players.map((player) => player.track));
    this.mixes.live.setTracks(players.map((player) => player.liveTrack));
    this.writer?.noticeChanges();
    const wanted = players.some((player) => player.sounding);
    const releaseMs = Math.max(RELEASE_MS, ...players.map(({ config }) => config.keepAwakeMs));
    if (wanted === this.wanted && releaseMs === this.releaseMs) return;
    this.wanted = wanted;
    this.releaseMs = releaseMs;
    clearTimeout(this.releaseTimer);
    if (wanted) return this.open();
    this.problem = this.failure = null;
    this.isFailing = false;
    clearTimeout(this.retryTimer);
    this.releaseTimer = setTimeout(() => this.close(), releaseMs);
  }

  close(): void {
    clearTimeout(this.releaseTimer);
    clearTimeout(this.retryTimer);
    clearInterval(this.checkTimer);
    this.writer?.close();
    this.writer = null;
  }

  private open(): void {
    if (this.writer) return;
    try {
      const writer = new Writer(this.openStream, this.device, this.mixes, (why) => this.fail(why));
      this.writer = writer;
      this.latenciesMs = [];
      this.watch(writer);
    } catch (error) {
      this.fail(error);
    }
  }

  private watch(writer: Writer): void {
    const { queued, live } = this.mixes;
    const countUnderruns = (): number =>
      queued.underruns + live.underruns + writer.reportedUnderruns;
    let underruns = countUnderruns();
    let lastFrame = -1;
    let stalledChecks = 0;
    this.checkTimer = setInterval(() => {
      const moved = writer.playedFrames > Math.max(0, lastFrame);
      lastFrame = writer.playedFrames;
      stalledChecks = moved ? 0 : stalledChecks + 1;
      if (stalledChecks >= STALL_CHECKS) return this.fail(new Error("It has stopped taking audio"));
      for (const player of this.players) player.checkSupply();
      if (countUnderruns() > underruns && this.wanted)
        this.dropouts.note(RAN_DRY, performance.now());
      underruns = countUnderruns();
      if (moved) [this.failure, this.failures] = [null, 0];
      if (moved && this.measureLatency()) this.onChange();
      this.reviewProblem();
    }, CHECK_MS);
  }

  private fail(reason: unknown): void {
    this.close();
    if (!this.wanted) return;
    this.retryTimer = setTimeout(
      () => this.open(),
      this.failures++ === 0 ? RETRY_MS / 5 : RETRY_MS,
    );
    if (this.failure === null) this.dropouts.note(messageOf(reason), performance.now());
    this.failure = messageOf(reason);
    this.failedAtMs = performance.now();
    this.reviewProblem();
  }

  /** An output that fails again and again has dropouts, also while it is being reopened. */
  private currentProblem(): RoomProblem | null {
    const reason = this.wanted ? this.dropouts.reasonAt(performance.now()) : null;
    if (reason !== null)
      return { kind: "dropouts", text: `Its sound keeps dropping out (${reason})` };
    if (this.failure === null) return null;
    const text = `The output cannot be played to, and is being reopened (${this.failure})`;
    return { kind: "stalled", text };
  }

  private reviewProblem(): void {
    const problem = this.currentProblem();
    const isOnProbation = problem !== null && performance.now() - this.failedAtMs < PROBATION_MS;
    const isFailing = this.failure !== null || isOnProbation;
    if (problem?.text === this.problem?.text && isFailing === this.isFailing) return;
    this.problem = problem;
    this.isFailing = isFailing;
    this.onChange();
  }
}
