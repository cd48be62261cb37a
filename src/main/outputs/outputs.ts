// From what a sound server holds to the outputs that can be rooms.

import type { Card, ServerSnapshot, Sink } from "../../native/pulse/introspect";
import type { OutputFormat } from "../../shared/formats";
import type { Route, Tap } from "../audio/contract/route";
import { channelKey, isAux } from "./channels";
import { identityOf, partOf, type Identity } from "./identity";
import { namesFor } from "./naming";
import type { LeftOut, Output } from "./output";
import { pipeWireHas, pipeWireVersionOf } from "./pipewire-versions";
import { SinkGraph } from "./sink-graph";
import { GROUP_SINK_PREFIX, PAIR_SINK_PREFIX, TEMPORARY_SINK_PREFIX } from "./sink-names";
import { serverKindOf } from "./sound-server";
import { gainAt, stereoTaps, throughPair } from "./taps";

const STEREO = ["front-left", "front-right"];
/** Only a sink with hardware behind it has one of these. */
const HARDWARE_PROPERTIES = ["device.api", "device.bus", "device.serial", "device.bus_path"];

export interface Survey {
  outputs: Output[];
  leftOut: LeftOut[];
}

function formatOf({ sampleFormat, sampleRate, channels }: Sink): OutputFormat {
  // A float holds 24 bits exactly.
  const bitDepth = sampleFormat.startsWith("s32") ? 32 : /24|float/.test(sampleFormat) ? 24 : 16;
  return { sampleRate, bitDepth, channels: channels.length };
}

function whyNeverARoom({ name }: Sink): string | null {
  if (name === "auto_null") return "The sound server makes it when it has no real output";
  if (name.startsWith(GROUP_SINK_PREFIX)) return "It is the sink of a group";
  return name.startsWith(TEMPORARY_SINK_PREFIX) ? "Roomtone needs it only for a moment" : null;
}

class Surveyor {
  constructor(
    private readonly snapshot: ServerSnapshot,
    private readonly session: number,
    private readonly graph: SinkGraph,
  ) {}

  outputOf(sink: Sink): Output {
    const { graph, snapshot } = this;
    const link = graph.layoutOf(sink);
    const isPlayedAsByAnApp =
      !graph.isBypassed(sink) && graph.remapOf(sink) !== null && this.takesStereo(sink);
    const route = isPlayedAsByAnApp
      ? { device: this.deviceOf(sink, true), taps: stereoTaps({ channels: STEREO }) }
      : this.routeOf(sink, stereoTaps(sink));
    const device = snapshot.sinks.find(({ name }) => name === route.device.name) ?? sink;
    const isHardware =
      sink.card !== null || HARDWARE_PROPERTIES.some((key) => key in sink.properties);
    const sinksOfCard = snapshot.sinks.filter(({ card }) => card === sink.card).length;
    return {
      sink,
      identity: this.identityOf(sink),
      names: namesFor(sink, this.cardOf(sink), sinksOfCard),
      format: { ...formatOf(device), channels: sink.channels.length },
      route,
      link,
      next: graph.nextOf(sink).map(({ index }) => index),
      dropped: this.droppedOf(route),
      hasPairs: false,
      jackEmpty: sink.ports.length > 0 && sink.ports.every(({ available }) => !available),
      isVirtual: !isHardware && !link?.splits && !sink.name.startsWith(PAIR_SINK_PREFIX),
    };
  }

  private takesStereo({ channels }: Sink): boolean {
    const version = pipeWireVersionOf(this.snapshot);
    const isStrict = version !== null && pipeWireHas("strictChannelNames", version);
    return !isStrict || channels.some((name) => !/^(rear|side)-/.test(name));
  }

  private droppedOf({ device: { channels }, taps }: Route): Output["dropped"] {
    const isAffected = !pipeWireHas("auxBesideNamed", pipeWireVersionOf(this.snapshot));
    const onAux = taps.filter(({ channel }) => isAux(channels[channel] ?? "")).length;
    if (!isAffected || onAux === 0 || channels.every(isAux)) return "none";
    return onAux === taps.length ? "all" : "some";
  }

  private cardOf(sink: Sink): Card | undefined {
    return this.snapshot.cards.find(({ index }) => index === sink.card);
  }

  private identityOf(sink: Sink): Identity {
    const remap = this.graph.remapOf(sink);
    if (!remap) return identityOf(sink, this.cardOf(sink));
    return partOf(this.identityOf(remap.master), channelKey(remap.link.masterChannels));
  }

  private routeOf(sink: Sink, taps: Tap[]): Route {
    const remap = this.graph.remapOf(sink);
    if (!remap || !this.graph.isBypassed(sink)) return { device: this.deviceOf(sink, false), taps };
    const { link, master } = remap;
    // Another mixer can turn down the stream by which the sink reaches its master.
    const farGain = ({ channel }: Tap): number => {
      const onMaster = master.channels.indexOf(link.masterChannels[channel] ?? "");
      const ofMaster = master.flatVolume ? gainAt({ ...master, muted: false }, onMaster) : 1;
      return Math.min(1, gainAt(link.farSide, channel) / ofMaster || 0);
    };
    const scaled = taps.map((tap) => ({ ...tap, gain: tap.gain * farGain(tap) }));
    return this.routeOf(master, throughPair(scaled, sink, link.masterChannels, master));
  }

  private deviceOf(sink: Sink, remix: boolean): Route["device"] {
    const { name, index, sampleRate } = sink;
    const channels = remix ? STEREO : sink.channels;
    const leadsTo = this.graph.sinksBehind(sink).map((behind) => behind.index);
    const key = [this.session, index, name, ...channels, remix, ...leadsTo].join(" ");
    const quantized = serverKindOf(this.snapshot) === "pipewire";
    return { key, name, sampleRate, channels, quantized, remix, leadsTo };
  }
}

/** Each sink is either an output or left out for a reason. `strays` are as `StrayWatch` gives them. */
export function surveySinks(
  snapshot: ServerSnapshot,
  session: number,
  strays: ReadonlyMap<number, string> = new Map(),
): Survey {
  const graph = new SinkGraph(snapshot, strays);
  const surveyor = new Surveyor(snapshot, session, graph);
  const outputs: Output[] = [];
  const leftOut: LeftOut[] = [];
  for (const sink of snapshot.sinks) {
    const { name, description } = sink;
    const never = whyNeverARoom(sink);
    const why = never ?? graph.deadEndOf(sink)?.why;
    if (why === undefined) outputs.push(surveyor.outputOf(sink));
    else leftOut.push({ name, description, why, expected: never !== null });
  }
  for (const output of outputs) {
    output.hasPairs = outputs.some(({ link }) => link?.splits && link.master === output.sink.name);
  }
  return { outputs: tellTwinsApart(outputs), leftOut };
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
