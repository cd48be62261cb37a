import type { Sink } from "../../native/pulse/introspect";
import type { PulseOperations } from "../../native/pulse/operations";
import type { SoundServer } from "../outputs/sound-server";
import type { StoredGroup } from "../settings/schema";
import type { Groups } from "./groups";
import { Mirror } from "./mirror";

function percentOf(sink: Sink): number {
  return Math.round(100 * Math.max(...sink.volumes));
}

/** Ties a group's level and mute to its sink's volume and mute, in both directions. */
export class SinkControls {
  private readonly level: Mirror<number>;
  private readonly muted: Mirror<boolean>;

  constructor(
    sink: Sink,
    private readonly group: StoredGroup,
    deps: { server: SoundServer; groups: Groups; onChange(): void },
  ) {
    const { server, groups } = deps;
    const read = async <Value>(valueOf: (sink: Sink) => Value): Promise<Value | undefined> => {
      await server.refresh();
      const current = server.snapshot?.sinks.find(({ index }) => index === sink.index);
      return current && valueOf(current);
    };
    // A write fails only when the sink or its server has gone, and these controls go with it.
    const write = (change: (operations: PulseOperations) => Promise<void>): void => {
      change(server.operations).catch(() => {});
    };
    this.level = new Mirror(percentOf(sink), {
      write: (level) => write((to) => to.setSinkVolume(sink.name, [level / 100, level / 100])),
      read: () => read(percentOf),
      adopt: (percent) => {
        groups.setLevel(group, Math.min(100, percent));
        deps.onChange();
      },
    });
    this.muted = new Mirror(sink.muted, {
      write: (muted) => write((to) => to.setSinkMute(sink.name, muted)),
      read: () => read(({ muted }) => muted),
      adopt: (muted) => {
        groups.setMuted(group, muted);
        deps.onChange();
      },
    });
  }

  /** Takes the sink as it was last read. */
  exchange(sink: Sink): void {
    this.level.observe(percentOf(sink));
    this.muted.observe(sink.muted);
    this.level.want(this.group.level);
    this.muted.want(this.group.muted);
  }

  close(): void {
    this.level.close();
    this.muted.close();
  }
}
