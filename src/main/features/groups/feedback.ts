import type { ServerSnapshot } from "../../../native/pulse/introspect";
import { farSidesOf } from "../../outputs/far-sides";
import { GROUP_SINK_PREFIX } from "../../outputs/sink-names";

/** These link themselves straight into the default output, which libpulse does not show. */
const EFFECTS_SINKS = ["easyeffects_sink", "jamesdsp_sink"];

/**
 * The sinks whose sound ends up in a group's sink, as an equalizer's does when a group is the
 * default output. A group that played to one of them would feed itself.
 */
export function sinksFeedingGroups(snapshot: ServerSnapshot): Set<string> {
  const feeding = new Set(snapshot.sinks.filter(({ name }) => name.startsWith(GROUP_SINK_PREFIX)));
  if (snapshot.defaultSink?.startsWith(GROUP_SINK_PREFIX)) {
    for (const sink of snapshot.sinks) if (EFFECTS_SINKS.includes(sink.name)) feeding.add(sink);
  }
  for (const target of feeding) {
    for (const sink of snapshot.sinks) {
      if (farSidesOf(sink, snapshot).some((input) => input.sink === target.index))
        feeding.add(sink);
    }
  }
  return new Set(Array.from(feeding, ({ name }) => name));
}
