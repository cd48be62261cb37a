import type { Sink } from "../../native/pulse/introspect";

type Format = Pick<Sink, "sampleFormat" | "sampleRate">;

/** Some servers report a busy sink's negotiated format. This remembers the one it had when idle. */
export class NativeFormats {
  private known = new Map<string, Format>();

  restore(sinks: Sink[], session: number): Sink[] {
    const before = this.known;
    this.known = new Map();
    return sinks.map((sink) => {
      const key = `${session} ${sink.index}`;
      const { sampleFormat, sampleRate } = (sink.running && before.get(key)) || sink;
      this.known.set(key, { sampleFormat, sampleRate });
      return { ...sink, sampleFormat, sampleRate };
    });
  }
}
