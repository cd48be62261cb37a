/** A stream that is moved this soon before its home goes, or after a new default, was not chosen. */
const SAME_EVENT_MS = 1000;

/** One stream of a remembered app. Sinks are given by their indexes. */
export interface StreamPlaces {
  sink: number | null;
  /** Null while the remembered place is absent. */
  home: number | null;
  defaultSink: number | null;
  nowMs: number;
}

/**
 * Decides when a stream is sent to its app's remembered place: when it is new, when the place comes
 * back, and when the server takes it along to a new default. A move by anyone else is final.
 */
export class Homing {
  private home: number | null = null;
  private arrived = false;
  private leftAtMs: number | null = null;
  private wasDefaultHome = false;
  private defaultLeftAtMs = -Infinity;

  /** The user has chosen another place for this stream. */
  release(): void {
    this.leftAtMs = -Infinity;
  }

  /** Returns whether to move the stream home now. */
  see({ sink, home, defaultSink, nowMs }: StreamPlaces): boolean {
    if (this.wasDefaultHome && defaultSink !== home) this.defaultLeftAtMs = nowMs;
    this.wasDefaultHome = home !== null && defaultSink === home;

    if (sink !== null && sink === home) {
      this.home = home;
      this.arrived = true;
      this.leftAtMs = null;
      return false;
    }
    if (this.leftAtMs !== null && nowMs - this.leftAtMs > SAME_EVENT_MS) return false;
    if (home !== this.home) {
      // PipeWire has yet to link a new stream, and may still apply its own memory to it.
      if (home !== null && sink === null) return false;
      this.home = home;
      this.arrived = false;
      this.leftAtMs = null;
      return home !== null;
    }
    if (!this.arrived || sink === null) return false;
    this.arrived = false;
    if (sink === defaultSink && nowMs - this.defaultLeftAtMs <= SAME_EVENT_MS) {
      this.defaultLeftAtMs = -Infinity;
      return true;
    }
    this.leftAtMs = nowMs;
    return false;
  }
}
