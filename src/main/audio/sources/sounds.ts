// A recording that pauses, or is held up, goes on as a new sound with a clock of its own. This
// gives each its place in time.

import type { Recorded } from "./take";
import type { Feed } from "./timeline";

/**
 * A voice fades in over this long, and must have done so before the sound begins. The rest is for
 * clocks that have only just been found.
 */
const ONSET_MARGIN_US = 20_000;

/** One stretch of recording that has had sound: of an app, or on PipeWire of them all. */
export interface Sound {
  readonly id: number;
  /** The recording that it is from. */
  readonly key: number;
  readonly feed: Feed;
  /** In its feed's time. */
  readonly startUs: number;
  /**
   * Without the rooms' delays. Null while it waits for the outputs. It changes only as the sound is
   * recorded: one that has ended would be heard again.
   */
  latencyMs: number | null;
  lastDataUs: number;
}

/** The sounds of one group or input, oldest first. */
export class Sounds {
  all: Sound[] = [];
  private lastId = 0;

  add(key: number, { feed, sourceUs, localUs }: Recorded): Sound {
    const id = ++this.lastId;
    const sound = { id, key, feed, startUs: sourceUs, latencyMs: null, lastDataUs: localUs };
    this.all.push(sound);
    return sound;
  }

  /** Lets all that wait begin from a local time on. None has less latency than one before it, so they keep their order. */
  place(readyUs: number, leastMs: number): void {
    for (const sound of this.all) {
      const neededUs = sound.feed.clock.toSourceUs(readyUs) - sound.startUs + ONSET_MARGIN_US;
      sound.latencyMs ??= Math.max(leastMs, Math.ceil(neededUs / 1000));
      leastMs = Math.max(leastMs, sound.latencyMs);
    }
  }

  keepSince(localUs: number): void {
    this.all = this.all.filter(({ lastDataUs }) => lastDataUs > localUs);
  }
}
