import { PROBE_RATE, renderProbe, type Probe, type ProbeKind } from "../contract/probe";
import { LOCAL_CLOCK, Timeline, type Feed } from "./timeline";

const KEPT_US = 1_000_000;

/** The sounds of a measurement, in one room or on one speaker. */
export class ProbeFeed implements Feed {
  readonly clock = LOCAL_CLOCK;
  readonly live = false;
  readonly isKnownAhead = true;
  readonly timeline = new Timeline();
  private readonly rendered = new Map<ProbeKind, { sound: Float32Array; silence: Float32Array }>();
  private count = 0;

  private constructor(readonly id: number) {}

  /** Gives `feed` with what is new in `probe`, or another feed for another probe. */
  static following(probe: Probe | null, feed: ProbeFeed | null): ProbeFeed | null {
    if (!probe) return null;
    const next = feed?.id === probe.id ? feed : new ProbeFeed(probe.id);
    next.extend(probe);
    return next;
  }

  prepare(sourceUs: number): void {
    this.timeline.dropBefore(sourceUs - KEPT_US);
  }

  extend({ sounds }: Probe): void {
    for (const { kind, side, localUs } of sounds.slice(this.count)) {
      const { sound, silence } = this.render(kind);
      const audio = {
        left: side === "right" ? silence : sound,
        right: side === "left" ? silence : sound,
      };
      this.timeline.append(localUs, PROBE_RATE, audio);
    }
    this.count = sounds.length;
  }

  private render(kind: ProbeKind): { sound: Float32Array; silence: Float32Array } {
    const known = this.rendered.get(kind);
    if (known) return known;
    const sound = renderProbe(kind);
    const made = { sound, silence: new Float32Array(sound.length) };
    this.rendered.set(kind, made);
    return made;
  }
}
