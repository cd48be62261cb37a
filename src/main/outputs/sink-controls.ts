import type { Sink } from "../../native/pulse/introspect";
import { Mirror } from "./mirror";
import { percentOf, volumesAt } from "./sink-volume";
import type { SoundServer } from "./sound-server";

/** A group, or a room. */
interface Controlled {
  volume(): number;
  muted(): boolean;
  /** Someone else has set the sink to this. */
  setVolume(percent: number): void;
  setMuted(muted: boolean): void;
  /** The sink does not take the volume. */
  onRefused?(): void;
  onChange(): void;
}

/** Keeps a volume and a mute of ours equal to those of a sink, in both directions. */
export class SinkControls {
  private readonly volume: Mirror<number>;
  private readonly muted: Mirror<boolean>;

  constructor(
    server: SoundServer,
    private sink: Sink,
    private readonly ours: Controlled,
  ) {
    const { name, index } = sink;
    const read = async <Value>(valueOf: (sink: Sink) => Value): Promise<Value | undefined> => {
      await server.refresh();
      const current = server.snapshot?.sinks.find((candidate) => candidate.index === index);
      return current && valueOf(current);
    };
    // A write that fails has no echo, which the mirror notices.
    const ignore = (): void => {};
    this.volume = new Mirror(percentOf(sink), {
      write: (percent) => {
        server.operations.setSinkVolume(name, volumesAt(percent, this.sink)).catch(ignore);
      },
      read: () => read(percentOf),
      adopt: (percent) => {
        ours.setVolume(Math.min(100, percent));
        ours.onChange();
      },
      refused: () => {
        ours.onRefused?.();
        ours.onChange();
      },
    });
    this.muted = new Mirror(sink.muted, {
      write: (muted) => void server.operations.setSinkMute(name, muted).catch(ignore),
      read: () => read(({ muted }) => muted),
      adopt: (muted) => {
        ours.setMuted(muted);
        ours.onChange();
      },
    });
  }

  /** Takes the sink as it was last read. */
  exchange(sink: Sink): void {
    // At 0 a sink has no balance, so the last one is kept.
    if (percentOf(sink) > 0) this.sink = sink;
    this.volume.observe(percentOf(sink));
    this.muted.observe(sink.muted);
    this.volume.want(this.ours.volume());
    this.muted.want(this.ours.muted());
  }

  close(): void {
    this.volume.close();
    this.muted.close();
  }
}
