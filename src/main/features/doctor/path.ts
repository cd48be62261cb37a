import type { ServerSnapshot, Sink } from "../../../native/pulse/introspect";
import type { Output } from "../../outputs/output";
import { pairLinkOf, type PairLink } from "../../outputs/pair-link";

export interface Stage {
  sink: Sink;
  /** The indexes of the sink's channels that carry the room. */
  channels: number[];
  /** Null for the last stage, which is the device. */
  link: PairLink | null;
}

/** The sinks whose volume and mute bear on a room: its pair, any further pairs, then the device. */
export function pathOf({ sink, route }: Output, snapshot: ServerSnapshot): Stage[] {
  const sinks: Omit<Stage, "channels">[] = [];
  let next = snapshot.sinks.find(({ name }) => name === sink.name);
  while (next && sinks.length < snapshot.sinks.length) {
    const found = pairLinkOf(next, snapshot);
    const link = found === "pending" || next.name === route.device.name ? null : found;
    sinks.push({ sink: next, link });
    next = snapshot.sinks.find(({ name }) => name === link?.master);
  }

  // The route knows the device's channels, so the pairs' are found from there backwards.
  const stages: Stage[] = [];
  for (const { sink: current, link } of sinks.toReversed()) {
    const carried = stages[0]?.channels.map((channel) => stages[0]?.sink.channels[channel]);
    const channels = link
      ? link.masterChannels.flatMap((name, index) => (carried?.includes(name) ? [index] : []))
      : route.device.remix
        ? [...current.channels.keys()]
        : [...new Set(route.taps.map(({ channel }) => channel))];
    stages.unshift({ sink: current, link, channels });
  }
  return stages;
}
