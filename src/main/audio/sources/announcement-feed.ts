import type { Clip } from "../contract/announcement";
import { marginAt } from "./run";
import { LOCAL_CLOCK, Timeline, type Feed } from "./timeline";

/** A clip at a time of the local clock, so that all its rooms play it together. */
export class AnnouncementFeed implements Feed {
  readonly clock = LOCAL_CLOCK;
  readonly live = false;
  /** Empty until `begin`, which keeps a writer from working ahead. */
  readonly timeline = new Timeline();

  /** Gives the local time of its end. */
  begin(localUs: number, { sampleRate, left, right }: Clip): number {
    let endUs = localUs;
    for (const audio of [marginAt(sampleRate), { left, right }, marginAt(sampleRate)]) {
      this.timeline.append(endUs, sampleRate, audio);
      endUs += (audio.left.length * 1e6) / sampleRate;
    }
    return endUs;
  }
}
