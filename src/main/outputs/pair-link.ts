// Recognises a pair, whoever made it, and finds the channels of its master that it stands for.

import type { ServerSnapshot, Sink, SinkInput } from "../../native/pulse/introspect";
import { targetOf } from "./far-sides";
import { parseModuleArguments } from "./module-arguments";
import { TEMPORARY_SINK_PREFIX } from "./sink-names";

const NO = /^(0|n|f|no|false|off)$/i;

export interface PairLink {
  /** The master's sink name. It may be absent. */
  master: string;
  /** For each of the pair's channels, the master's channel that it plays on. */
  masterChannels: string[];
  farSide: SinkInput;
  /** The sound server spreads its sound over the master's other channels too. */
  remixes: boolean;
}

function findSinkName(reference: string, { sinks }: ServerSnapshot): string {
  return sinks.find((sink) => String(sink.index) === reference)?.name ?? reference;
}

/** The arguments of the hidden sink through which a pair of ours reaches its master on PipeWire. */
function findGuard(name: string, { modules }: ServerSnapshot): Record<string, string> | undefined {
  return modules
    .filter((module) => module.name === "module-combine-sink")
    .map((module) => parseModuleArguments(module.argument))
    .findLast((guard) => guard.sink_name === name && guard.sink_properties?.includes("/Internal"));
}

/**
 * Null for any other sink. "pending" for a pair whose far side the server does not show yet, or
 * no longer does.
 */
export function pairLinkOf(sink: Sink, snapshot: ServerSnapshot): PairLink | "pending" | null {
  if (sink.name.startsWith(TEMPORARY_SINK_PREFIX)) return "pending";
  const module = snapshot.modules.find(({ index }) => index === sink.module);
  const linkGroup = sink.properties["node.link-group"];
  const isRemap =
    module?.name === "module-remap-sink" || sink.properties["node.group"]?.startsWith("remap-sink");
  // A filter chain has a link group too, and must not be bypassed.
  if (!isRemap && !linkGroup?.startsWith("loopback-")) return null;

  const farSide = snapshot.sinkInputs.find((input) =>
    linkGroup ? input.properties["node.link-group"] === linkGroup : input.module === sink.module,
  );
  const moduleArguments = isRemap ? parseModuleArguments(module?.argument ?? "") : {};
  const master =
    // PulseAudio moves a pair along at a change of profile, and leaves the old name in it.
    (linkGroup ? undefined : snapshot.sinks.find(({ index }) => index === farSide?.sink)?.name) ??
    sink.properties["device.master_device"] ??
    moduleArguments.master ??
    (farSide && targetOf(farSide, snapshot));
  // WirePlumber makes each output of a studio interface a loopback onto a sink that it hides.
  if (!farSide) return sink.properties["node.virtual"] === "false" ? null : "pending";
  // A loopback with no target follows the default output: a virtual sink, not a pair.
  if (master === undefined || farSide.channels.length !== sink.channels.length) return null;
  const guard = findGuard(master, snapshot);
  if (guard?.sink_properties?.includes("audio.position")) {
    // No stream of ours can name these channels, so the pair is played to like any other sink.
    return snapshot.sinks.some(({ name }) => name === guard.slaves) ? null : "pending";
  }
  const masterName = guard?.slaves ?? findSinkName(master, snapshot);
  const remixes =
    module?.name === "module-remap-sink"
      ? !NO.test(moduleArguments.remix ?? "yes")
      : NO.test(farSide.properties["stream.dont-remix"] ?? "false");
  return { master: masterName, masterChannels: farSide.channels, farSide, remixes };
}
