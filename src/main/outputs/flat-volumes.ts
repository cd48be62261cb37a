// With PulseAudio's flat volumes, an app that turns its own stream up raises the whole sink.

import type { ServerSnapshot, Sink, SinkInput } from "../../native/pulse/introspect";
import { percentOf } from "./sink-volume";
import type { SoundServer } from "./sound-server";

/** Puts a sink back where it was whenever a stream, and not a person, has raised it. */
export class FlatVolumeGuard {
  private before: { sink: Sink; inputs: SinkInput[] } | null = null;
  private undoing = false;

  constructor(private readonly server: SoundServer) {}

  /** Whether the sink's volume, as it shows now, is somebody's choice. */
  accepts(sink: Sink): boolean {
    const { server, before } = this;
    const { snapshot } = server;
    if (!sink.flatVolume || !snapshot || server.state().kind !== "pulseaudio") return true;
    if (this.undoing) return false;
    if (before && percentOf(sink) > percentOf(before.sink) && server.wasLedByStream(sink)) {
      this.undoing = true;
      void this.undo(before, snapshot).finally(() => {
        this.undoing = false;
        void server.refresh();
      });
      return false;
    }
    this.before = {
      sink,
      inputs: snapshot.sinkInputs.filter((input) => input.sink === sink.index),
    };
    return true;
  }

  /** Lowering the sink lowers all its streams, so those that did nothing are put back too. */
  private async undo(
    { sink, inputs }: { sink: Sink; inputs: SinkInput[] },
    now: ServerSnapshot,
  ): Promise<void> {
    const { server } = this;
    // One above its sink is the cause, which was read a moment before its effect.
    const bystanders = inputs.filter(
      (input) =>
        percentOf(input) <= percentOf(sink) &&
        now.sinkInputs.some(
          (same) => same.index === input.index && percentOf(same) === percentOf(input),
        ),
    );
    await Promise.allSettled([
      server.operations.setSinkVolume(sink.name, sink.volumes),
      ...bystanders.map(({ index, volumes }) =>
        server.operations.setSinkInputVolume(index, volumes),
      ),
    ]);
    await server.refresh();
  }
}
