import type { PulseConnection } from "../../../native/pulse/connection";
import { PlaybackStream } from "../../../native/pulse/playback-stream";
import type { OpenStream } from "./device-stream";

const END_IS_GONE = "The output at the end of its chain is gone";
const REMEMBERED_SINKS = 64;

/**
 * When the sink behind a virtual one goes, the sound server relinks that to the default output. So
 * a stream to a virtual sink is ended here at once, without waiting for the main thread.
 */
export function pulseStreams(connection: PulseConnection): OpenStream {
  const chained = new Map<string, { leadsTo: number[]; end(): void }>();
  let goneSinks: number[] | null = null;

  function onSinkGone(index: number): void {
    goneSinks = [index, ...(goneSinks ?? [])].slice(0, REMEMBERED_SINKS);
    for (const [name, stream] of chained) {
      if (!stream.leadsTo.includes(index)) continue;
      chained.delete(name);
      stream.end();
    }
  }

  return ({ name, sampleRate, channels, quantized, remix, leadsTo = [] }, options) => {
    if (leadsTo.some((index) => goneSinks?.includes(index))) throw new Error(END_IS_GONE);
    const stream = new PlaybackStream(connection, {
      ...options,
      device: name,
      title: "Rooms",
      sampleRate,
      channels,
      quantized,
      remix,
    });
    if (leadsTo.length === 0) return stream;
    chained.set(`${name} ${channels.join()}`, {
      leadsTo,
      end: () => stream.lose(new Error(END_IS_GONE)),
    });
    if (!goneSinks) {
      goneSinks = [];
      // A failure means that the connection has ended, and its owner hears of that.
      connection.subscribe((_, gone) => gone !== null && onSinkGone(gone)).catch(() => {});
    }
    return stream;
  };
}
