import type { PulseConnection } from "../../../native/pulse/connection";
import { readClients } from "../../../native/pulse/introspect";
import { PlaybackStream } from "../../../native/pulse/playback-stream";
import type { OpenStream } from "./device-stream";

const END_IS_GONE = "The output at the end of its chain is gone";
const REMEMBERED_SINKS = 64;

/**
 * Before 0.5, WirePlumber keeps one volume and one output for all streams of a role, whatever they ask.
 * Rooms would get those of the user's music player, and leave their own 100% to it.
 */
async function keepsRolesApart(connection: PulseConnection): Promise<boolean> {
  const managers = (await readClients(connection)).filter(
    (properties) => properties["application.process.binary"] === "wireplumber",
  );
  return managers.length > 0 && !managers.some((one) => "wireplumber.script-engine" in one);
}

/**
 * When the sink behind a virtual one goes, the sound server relinks that to the default output. So
 * a stream to a virtual sink is ended here at once, without waiting for the main thread.
 */
export async function pulseStreams(connection: PulseConnection): Promise<OpenStream> {
  let roleIsSafe = await keepsRolesApart(connection);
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
      // The sound server's rules for lowering music then apply.
      properties: roleIsSafe || !quantized ? { "media.role": "music" } : {},
    });
    // WirePlumber may have started since.
    if (quantized)
      keepsRolesApart(connection).then(
        (isSo) => (roleIsSafe = isSo),
        () => {},
      );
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
