// Whether a recording has anything to play, and whether a person could hear it.

import { APP_THRESHOLDS, type Thresholds } from "../contract/playback";

/** Audible sound is "brief" at first, and "lasting" once it has gone on for a while. */
export type Presence = "none" | "brief" | "lasting";

const LASTING_US = 3_000_000;
/** How long sound is taken to go on through silence, as between two tracks. */
const HOLD_US = { group: 3_000_000, input: 15_000_000 };
/** The same for a brief sound. A browser keeps its stream open long after a notification. */
const BRIEF_HOLD_US = 700_000;
/** The same once no app is playing to the group any more. */
const SHORT_HOLD_US = 300_000;

/** Times are those at which the sound was recorded. */
export class Activity {
  isPlaying = false;
  presence: Presence = "none";
  private lastAudibleUs = Number.NEGATIVE_INFINITY;
  private lastSignalUs = 0;
  private audibleSinceUs = 0;
  thresholds: Thresholds = APP_THRESHOLDS;

  constructor(private readonly kind: keyof typeof HOLD_US = "group") {}

  /** Returns whether that changes anything. */
  hear(peak: number, localUs: number): boolean {
    const { isPlaying, presence } = this;
    if (peak > this.thresholds.signalPeak) {
      this.isPlaying = true;
      this.lastSignalUs = localUs;
    }
    if (peak > this.thresholds.audiblePeak) {
      if (presence === "none") this.audibleSinceUs = localUs;
      this.lastAudibleUs = localUs;
      this.presence = localUs - this.audibleSinceUs > LASTING_US ? "lasting" : "brief";
    }
    return isPlaying !== this.isPlaying || presence !== this.presence;
  }

  /** What was recorded before `heardUs` has been played. Returns whether that changes anything. */
  expire(heardUs: number, appIsPlaying: boolean): boolean {
    const { isPlaying, presence } = this;
    const isOver = (lastUs: number, holdUs: number): boolean =>
      heardUs > lastUs + (appIsPlaying ? holdUs : SHORT_HOLD_US);
    if (isOver(this.lastSignalUs, HOLD_US[this.kind])) this.isPlaying = false;
    if (isOver(this.lastAudibleUs, presence === "lasting" ? HOLD_US[this.kind] : BRIEF_HOLD_US)) {
      this.presence = "none";
    }
    return isPlaying !== this.isPlaying || presence !== this.presence;
  }
}
