// After a card arrives, PipeWire can show its restored volume and yet play at full scale. Writing the
// same volume does not cure that. Writing another does.

import { setTimeout as delay } from "node:timers/promises";
import type { Sink } from "../../../native/pulse/introspect";
import { wake } from "../../outputs/load-sink";
import { percentOf, volumesAt } from "../../outputs/sink-volume";
import type { SoundServer } from "../../outputs/sound-server";

/** WirePlumber restores a card's volume within this time of showing its sink. */
const RESTORE_MS = 500;

/** Knows which sinks were there at launch, and which can be believed about their volume. */
export class CardArrivals {
  private atLaunch: Set<string> | null = null;
  private readonly trusted = new Map<string, boolean>();
  private readonly beingRestored = new Set<string>();

  constructor(
    private readonly server: SoundServer,
    private readonly onChange: () => void,
  ) {}

  /** Differs once the sink has been away. */
  keyOf({ index }: Sink): string {
    return `${this.server.session} ${index}`;
  }

  wasThereAtLaunch(sink: Sink): boolean {
    return this.atLaunch?.has(this.keyOf(sink)) ?? true;
  }

  isTrusted(sink: Sink): boolean {
    if (this.beingRestored.has(sink.name)) return false;
    return !this.isDoubtful(sink) || (this.trusted.get(this.keyOf(sink)) ?? false);
  }

  /** Leaves a sink's levels to `restore`. Its room's volume would be written over them, without their balance. */
  async whileRestoring(sinkName: string, restore: () => Promise<void>): Promise<void> {
    this.beingRestored.add(sinkName);
    try {
      await restore();
    } finally {
      this.beingRestored.delete(sinkName);
      this.onChange();
    }
  }

  update(): void {
    const sinks = this.server.snapshot?.sinks;
    if (!sinks) return;
    const keys = new Set(sinks.map((sink) => this.keyOf(sink)));
    this.atLaunch ??= keys;
    for (const key of this.trusted.keys()) if (!keys.has(key)) this.trusted.delete(key);
    for (const sink of sinks) {
      const key = this.keyOf(sink);
      if (!this.isDoubtful(sink) || this.trusted.has(key)) continue;
      this.trusted.set(key, false);
      // It fails only if the sink has gone, or takes no volume.
      void this.nudge(sink)
        .catch(() => {})
        .then(() => {
          this.trusted.set(key, true);
          this.onChange();
        });
    }
  }

  private isDoubtful(sink: Sink): boolean {
    return sink.card !== null && this.server.state().kind === "pipewire";
  }

  private async nudge(arrived: Sink): Promise<void> {
    const { server } = this;
    const key = this.keyOf(arrived);
    const now = (): Sink | undefined =>
      server.snapshot?.sinks.find((sink) => this.keyOf(sink) === key);
    if (!this.wasThereAtLaunch(arrived)) {
      await Promise.all([wake(server, arrived.name), delay(RESTORE_MS)]);
      await server.refresh();
    }
    const sink = now();
    if (!sink || percentOf(sink) === 100) return;
    const shown = percentOf(sink);
    const other = Math.abs(shown - 1);
    const set = async (volumes: number[], percent: number): Promise<void> => {
      await server.operations.setSinkVolume(sink.name, volumes);
      await server.until(() => [undefined, percent].includes(now() && percentOf(now() ?? sink)));
    };
    await set(volumesAt(other, sink), other).finally(() => set(sink.volumes, shown));
  }
}
