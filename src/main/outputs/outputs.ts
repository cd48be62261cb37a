// From what a sound server holds to the outputs that can be rooms.

import type { ServerSnapshot, Sink } from "../../native/pulse/introspect";
import type { OutputFormat } from "../../shared/formats";
import type { Route, Tap } from "../audio/contract/route";
import { identityOf, partOf, type Identity } from "./identity";
import { pairLinkOf, type PairLink } from "./pair-link";
import { serverKindOf } from "./sound-server";

export const GROUP_SINK_PREFIX = "roomtone_group_";
const DUMMY_SINK = "auto_null";

export interface Output {
  sink: Sink;
  identity: Identity;
  format: OutputFormat;
  route: Route;
  /** Null unless this is a pair. */
  link: PairLink | null;
  hasPairs: boolean;
}

function formatOf({ sampleFormat, sampleRate, channels }: Sink): OutputFormat {
  // A float holds 24 bits exactly.
  const bitDepth = sampleFormat.startsWith("s32") ? 32 : /24|float/.test(sampleFormat) ? 24 : 16;
  return { sampleRate, bitDepth, channels: channels.length };
}

/** Stereo goes to the front, and never to the other channels: they may be other rooms. */
export function stereoTaps({ channels }: Sink): Tap[] {
  if (channels.length === 1) {
    return (["left", "right"] as const).map((side) => ({ side, channel: 0, gain: 0.5 }));
  }
  const [left, right] = [channels.indexOf("front-left"), channels.indexOf("front-right")];
  const hasFront = left >= 0 && right >= 0;
  return [
    { side: "left", channel: hasFront ? left : 0, gain: 1 },
    { side: "right", channel: hasFront ? right : 1, gain: 1 },
  ];
}

/** A pair is bypassed, so its own volume and mute become part of the gain. */
export function throughPair(taps: Tap[], pair: Sink, link: PairLink, master: Sink): Tap[] {
  return taps
    .map((tap) => ({
      side: tap.side,
      channel: master.channels.indexOf(link.masterChannels[tap.channel] ?? ""),
      gain: pair.muted ? 0 : tap.gain * (pair.volumes[tap.channel] ?? 1) ** 3,
    }))
    .filter((tap) => tap.channel >= 0);
}

/**
 * Left out are the dummy sink, group sinks, and pairs that lead nowhere or into a group: PipeWire
 * would play those on the default output.
 */
export function findOutputs(snapshot: ServerSnapshot, session: number): Output[] {
  const sinks = snapshot.sinks.filter(
    ({ name }) => name !== DUMMY_SINK && !name.startsWith(GROUP_SINK_PREFIX),
  );
  const quantized = serverKindOf(snapshot) === "pipewire";
  const links = new Map(sinks.map((sink) => [sink, pairLinkOf(sink, snapshot)]));

  const follow = (sink: Sink, taps: Tap[], depth: number): Omit<Output, "sink" | "link"> | null => {
    const link = links.get(sink);
    if (link === "pending" || depth > sinks.length) return null;
    if (!link) {
      const { name, index, sampleRate, channels } = sink;
      const key = [session, index, name, ...channels].join(" ");
      const card = snapshot.cards.find((candidate) => candidate.index === sink.card);
      const route = { device: { key, name, sampleRate, channels, quantized }, taps };
      return { identity: identityOf(sink, card), format: formatOf(sink), route, hasPairs: false };
    }
    const master = sinks.find(({ name }) => name === link.master);
    const beyond = master && follow(master, throughPair(taps, sink, link, master), depth + 1);
    if (!beyond || beyond.route.taps.length === 0) return null;
    return {
      ...beyond,
      identity: partOf(beyond.identity, link.masterChannels.toSorted().join(",")),
      format: { ...beyond.format, channels: sink.channels.length },
    };
  };

  const outputs = sinks.flatMap((sink): Output[] => {
    const found = follow(sink, stereoTaps(sink), 0);
    const link = links.get(sink);
    return found ? [{ ...found, sink, link: typeof link === "object" ? link : null }] : [];
  });
  for (const output of outputs) {
    output.hasPairs = outputs.some(({ link }) => link?.master === output.sink.name);
  }
  return tellTwinsApart(outputs);
}

/** Two pairs on the same channels differ only by name. The first by name keeps the plain identity. */
function tellTwinsApart(outputs: Output[]): Output[] {
  return outputs.map((output) =>
    outputs.some(
      (twin) => twin.identity.exact === output.identity.exact && twin.sink.name < output.sink.name,
    )
      ? { ...output, identity: partOf(output.identity, output.sink.name) }
      : output,
  );
}
