import type { Sink } from "../../native/pulse/introspect";

/** Of the loudest channel. */
export function percentOf(sink: Pick<Sink, "volumes">): number {
  return Math.round(100 * Math.max(...sink.volumes));
}

/** A sink's volumes at another percentage, with their balance kept. */
export function volumesAt(percent: number, { volumes }: Pick<Sink, "volumes">): number[] {
  const loudest = Math.max(...volumes);
  return volumes.map((volume) => ((loudest > 0 ? volume / loudest : 1) * percent) / 100);
}

/** Of a sink, a source or a stream: it is muted, or every channel is at 0. */
export function isTurnedOff({ muted, volumes }: Pick<Sink, "muted" | "volumes">): boolean {
  return muted || (volumes.length > 0 && volumes.every((volume) => volume === 0));
}
