// Rooms share a thread, and the rooms of one card a mix. These keep an exception in one room's
// code from reaching the others: that room is silent for the block, and says why.

import type { RoomProblem } from "../../shared/state";
import { messageOf } from "../base/errors";
import type { RoomPlaybackConfig } from "./contract/playback";
import { RoomTrack } from "./mix/room-track";
import { RoomPlayer } from "./room-player";
import type { SharedDecoding } from "./sources/shared-decoding";

/** How long after its last exception a room still counts as failing. */
const FAILURE_MS = 2000;

type Guard = <Result>(work: () => Result) => Result | undefined;

class GuardedTrack extends RoomTrack {
  constructor(private readonly guard: Guard) {
    super();
  }

  override knownUsAfter(localUs: number): number {
    return this.guard(() => super.knownUsAfter(localUs)) ?? Number.POSITIVE_INFINITY;
  }

  override rewind(...args: Parameters<RoomTrack["rewind"]>): void {
    this.guard(() => super.rewind(...args));
  }

  override assignVoices(...args: Parameters<RoomTrack["assignVoices"]>): void {
    this.guard(() => super.assignVoices(...args));
  }

  override addTo(...args: Parameters<RoomTrack["addTo"]>): void {
    this.guard(() => super.addTo(...args));
  }
}

export class GuardedPlayer extends RoomPlayer {
  override readonly track: RoomTrack = new GuardedTrack((work) => this.guard(work));
  override readonly liveTrack: RoomTrack = new GuardedTrack((work) => this.guard(work));
  failure: RoomProblem | null = null;
  private failureTimer: NodeJS.Timeout | undefined;

  constructor(
    config: RoomPlaybackConfig,
    decoding: SharedDecoding,
    private readonly changed: () => void,
    private readonly onError: (error: unknown) => void,
  ) {
    super(config, decoding, changed);
  }

  override arrange(...args: Parameters<RoomPlayer["arrange"]>): void {
    this.guard(() => super.arrange(...args));
  }

  override start(...args: Parameters<RoomPlayer["start"]>): void {
    this.guard(() => super.start(...args));
  }

  override push(...args: Parameters<RoomPlayer["push"]>): void {
    this.guard(() => super.push(...args));
  }

  override clear(...args: Parameters<RoomPlayer["clear"]>): void {
    this.guard(() => super.clear(...args));
  }

  override end(): void {
    this.guard(() => super.end());
  }

  private guard<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.fail(error);
      return undefined;
    }
  }

  private fail(error: unknown): void {
    this.track.interrupt();
    this.liveTrack.interrupt();
    if (this.failure !== null) return void this.failureTimer?.refresh();
    const text = `Playback has failed in this room, and is being tried again (${messageOf(error)})`;
    this.failure = { kind: "failed", text };
    this.failureTimer = setTimeout(() => {
      this.failure = null;
      this.changed();
    }, FAILURE_MS).unref();
    this.onError(error);
    this.changed();
  }
}
