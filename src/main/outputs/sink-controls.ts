import type { Sink } from "../../native/pulse/introspect";
import { FlatVolumeGuard } from "./flat-volumes";
import { wake } from "./load-sink";
import { Mirror } from "./mirror";
import { percentOf, volumesAt } from "./sink-volume";
import type { SoundServer } from "./sound-server";

/** A group, or a room. */
export interface Controlled {
  volume(): number;
  muted(): boolean;
  /** Someone else has set the sink to this. */
  setVolume(percent: number): void;
  setMuted(muted: boolean): void;
  /** The sink may be set above 100%, which then counts as 100. */
  allowsBoost?: boolean;
  /** The sink does not take the volume. */
  onRefused?(): void;
  onChange(): void;
}

/** Keeps a volume and a mute of ours equal to those of a sink, in both directions. */
export class SinkControls {
  private readonly volume: Mirror<number>;
  private readonly muted: Mirror<boolean>;
  private readonly flat: FlatVolumeGuard;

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
    let awake: Promise<void> | undefined;
    const write = (operation: () => Promise<void>): void => {
      // PipeWire shows no change to a virtual sink that has never run.
      awake ??= sink.card === null && !this.sink.running ? wake(server, name) : Promise.resolve();
      // A write that fails has no echo, which the mirror notices.
      awake.then(operation, operation).catch(() => {});
    };
    this.flat = new FlatVolumeGuard(server);
    this.volume = new Mirror(this.volumeOf(sink), {
      write: (percent) =>
        write(() => server.operations.setSinkVolume(name, volumesAt(percent, this.sink))),
      read: () => read((now) => this.volumeOf(now)),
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
      write: (muted) => write(() => server.operations.setSinkMute(name, muted)),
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
    if (this.flat.accepts(sink)) this.volume.observe(this.volumeOf(sink));
    this.muted.observe(sink.muted);
    this.volume.want(this.ours.volume());
    this.muted.want(this.ours.muted());
  }

  close(): void {
    this.volume.close();
    this.muted.close();
  }

  private volumeOf(sink: Sink): number {
    return Math.min(percentOf(sink), this.ours.allowsBoost ? 100 : Infinity);
  }
}
