// Hardware that no test machine has, as a sound server would list it.

import type { ServerSnapshot, Sink, SinkInput } from "../../native/pulse/introspect";

export const STEREO = ["front-left", "front-right"];

let lastIndex = 0;

export function sinkOf(name: string, fields: Partial<Sink> = {}): Sink {
  const channels = fields.channels ?? STEREO;
  return {
    index: ++lastIndex,
    name,
    description: name,
    sampleFormat: "s16le",
    sampleRate: 48_000,
    channels,
    volumes: channels.map(() => 1),
    muted: false,
    running: false,
    monitor: `${name}.monitor`,
    module: null,
    card: null,
    ports: [],
    activePort: null,
    properties: {},
    ...fields,
  } as Sink;
}

/** A PipeWire filter: a sink, and the stream that carries its sound on to `master`. */
export function filterOn(
  master: Sink,
  name: string,
  masterChannels: string[],
  linkGroup = `loopback-${name}`,
): { sink: Sink; input: SinkInput } {
  const channels = masterChannels.length === 1 ? ["mono"] : STEREO;
  const properties = { "node.link-group": linkGroup };
  const input = {
    index: ++lastIndex,
    sink: master.index,
    module: null,
    channels: masterChannels,
    volumes: channels.map(() => 1),
    muted: false,
    properties: {
      ...properties,
      "target.object": master.name,
      "stream.dont-remix": "true",
    } as Record<string, string>,
  };
  return { sink: sinkOf(name, { channels, properties }), input: input as SinkInput };
}

export function snapshotOf(
  sinks: Sink[],
  filters: { sink: Sink; input: SinkInput }[] = [],
): ServerSnapshot {
  return {
    serverName: "PulseAudio (on PipeWire 1.4.2)",
    sinks: [...sinks, ...filters.map(({ sink }) => sink)],
    sinkInputs: filters.map(({ input }) => input),
    modules: [],
    cards: [],
  } as unknown as ServerSnapshot;
}
