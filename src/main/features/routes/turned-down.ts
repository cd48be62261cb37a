// Outputs that are turned down to prevent a blast, until this computer's sound has left them again.

import type { Sink } from "../../../native/pulse/introspect";
import { percentOf, volumesAt } from "../../outputs/sink-volume";
import type { SoundServer } from "../../outputs/sound-server";
import type { Settings } from "../../settings/schema";
import { cubed } from "../rooms/loudness";

export class TurnedDown {
  constructor(private readonly deps: { server: SoundServer; settings: Settings }) {}

  /** Lowers the output's gain by this factor. Gives what has become of it, as "is muted". */
  async lower(sink: Sink, factor: number): Promise<string> {
    const { server, settings } = this.deps;
    const { name, index } = sink;
    const now = percentOf(sink);
    const from = this.entryOf(sink)?.from ?? now;
    const to = factor > 0 ? Math.floor(now * Math.cbrt(factor) + 0.01) : null;
    const others = settings.turnedDown?.filter((entry) => entry.sink !== name) ?? [];
    settings.turnedDown = [...others, { sink: name, from, to }];
    if (to === null) await server.operations.setSinkMute(name, true);
    else await server.operations.setSinkVolume(name, volumesAt(to, sink));
    await server.until(({ sinks }) =>
      sinks.every((one) => one.index !== index || (to === null ? one.muted : percentOf(one) < now)),
    );
    return to === null ? "is muted" : `is turned down to ${to}%`;
  }

  /** The gain that it will have again, if it is still as it was left. */
  formerGainOf(sink: Sink): number | undefined {
    const entry = this.entryOf(sink);
    return entry && cubed(entry.from);
  }

  /** Turns up those that `may` be, and forgets those that somebody has set since. */
  restore(may: (sink: Sink) => boolean): void {
    const { server, settings } = this.deps;
    const { snapshot } = server;
    if (!snapshot || !settings.turnedDown) return;
    settings.turnedDown = settings.turnedDown.filter(({ sink: name, from, to }) => {
      const sink = snapshot.sinks.find((one) => one.name === name);
      if (!sink) return true;
      if (!this.entryOf(sink)) return false;
      if (snapshot.defaultSink === name || !may(sink)) return true;
      const { operations } = server;
      const restoring =
        to === null
          ? operations.setSinkMute(name, false)
          : operations.setSinkVolume(name, volumesAt(from, sink));
      // It fails only if the output has gone.
      restoring.catch(() => {});
      return false;
    });
    if (settings.turnedDown.length === 0) delete settings.turnedDown;
  }

  private entryOf(sink: Sink): { from: number } | undefined {
    return this.deps.settings.turnedDown?.find(
      ({ sink: name, to }) =>
        name === sink.name && (to === null ? sink.muted : percentOf(sink) === to),
    );
  }
}
