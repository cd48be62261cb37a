// Whether a speaker is ours to take. A speaker holds one server, and one that declares playback
// wins, even in the middle of a song. So it is first asked with an idle connection, which loses.

import type { SpeakerStatus } from "../contract/speakers";

/** For this long after a connection is lost, the speaker may still hold it, and would refuse an idle one. */
const RESUME_US = 30_000_000;

export type Standing = Exclude<SpeakerStatus["activity"], "connecting" | "playing">;

const UNAPPROVED = ["unauthorized", "pairing_required", "unpaired"];

export class Claim {
  standing: Standing = "idle";
  /** The user has said to take it, and that has not been done yet. */
  private hasConsent = false;
  private resumesUntilUs = Number.NEGATIVE_INFINITY;
  private isRefused = false;

  /** It is not dialled for sound. */
  get isBarred(): boolean {
    return this.isRefused || this.standing === "taken-back" || this.standing === "left";
  }

  /** Whether a connection may declare playback without having asked. */
  mayTake(localUs: number): boolean {
    return this.hasConsent || localUs < this.resumesUntilUs;
  }

  /** One that was held is asked once for each sound. One that was taken back is left alone. */
  beginSound(): void {
    this.isRefused = false;
  }

  endSound(): void {
    this.resumesUntilUs = Number.NEGATIVE_INFINITY;
  }

  /** The user has chosen it anew. One that is held counts as that until it says otherwise. */
  reopen(): void {
    if (this.standing === "taken-back" || this.standing === "left") this.standing = "idle";
    this.isRefused = false;
  }

  consent(): void {
    this.reopen();
    if (this.standing === "held") this.standing = "idle";
    this.hasConsent = true;
  }

  admitted(isPlaying: boolean): void {
    if (!this.isBarred) this.standing = "idle";
    if (isPlaying) this.hasConsent = false;
  }

  /** It was ours a moment ago. */
  resume(localUs: number): void {
    this.resumesUntilUs = localUs + RESUME_US;
  }

  bar(standing: Standing): void {
    this.standing = standing;
    this.isRefused = true;
    this.endSound();
  }

  /** Returns false for a goodbye after which it will be back. */
  hearGoodbye(reason: string, wasPlaying: boolean): boolean {
    if (reason === "another_server" || reason === "concurrent_attempt") {
      if (wasPlaying) this.hasConsent = false;
      // With consent it is as good as ours, and only a check has asked.
      if (!this.hasConsent)
        this.bar(wasPlaying && reason === "another_server" ? "taken-back" : "held");
    } else if (reason === "user_request") this.bar("left");
    else if (UNAPPROVED.includes(reason)) this.bar("unapproved");
    else return false;
    return true;
  }
}
