import type { ServerSnapshot, Sink, SinkInput } from "../../../native/pulse/introspect";
import { parseModuleArguments } from "../../outputs/module-arguments";
import { GROUP_SINK_PREFIX } from "../../outputs/outputs";

/** Whether a sink input is the far side of a filter, or a loopback from the sink's monitor. */
function carries(input: SinkInput, sink: Sink, { modules }: ServerSnapshot): boolean {
  const linkGroup = sink.properties["node.link-group"];
  if (linkGroup !== undefined && input.properties["node.link-group"] === linkGroup) return true;
  const module = modules.find(({ index }) => index === input.module);
  if (!module || module.name.includes("protocol")) return false;
  if (module.index === sink.module) return true;
  const { source } = module.name === "module-loopback" ? parseModuleArguments(module.argument) : {};
  return source === sink.monitor;
}

/**
 * The sinks whose sound ends up in a group's sink, as an equalizer's does when a group is the
 * default output. A group that played to one of them would feed itself.
 */
export function sinksFeedingGroups(snapshot: ServerSnapshot): Set<string> {
  const feeding = new Set(snapshot.sinks.filter(({ name }) => name.startsWith(GROUP_SINK_PREFIX)));
  for (const target of feeding) {
    for (const input of snapshot.sinkInputs.filter(({ sink }) => sink === target.index)) {
      for (const sink of snapshot.sinks) if (carries(input, sink, snapshot)) feeding.add(sink);
    }
  }
  return new Set(Array.from(feeding, ({ name }) => name));
}
