import type { ServerSnapshot, Sink } from "../../../native/pulse/introspect";
import type { MeterKind, MeterLevels } from "../../../shared/mixer";
import { isFarSide } from "../../outputs/far-sides";
import type { Output } from "../../outputs/output";
import { serverKindOf } from "../../outputs/sound-server";
import type { FeatureDeps } from "../deps";
import { loudest } from "./channel-volumes";
import type { PeakStreams } from "./peak-streams";

type MeterRequest = Partial<Record<MeterKind, string[]>>;

/** One poll. Whatever plays on one device is read from one stream, once. */
class Reading {
  private readonly sinks = new Map<string, number[]>();

  constructor(
    private readonly deps: FeatureDeps,
    private readonly streams: PeakStreams,
    private readonly snapshot: ServerSnapshot,
  ) {}

  rooms(id: string): number {
    const { rooms } = this.deps;
    const room = rooms.all.find((candidate) => candidate.id === id);
    const output = room && rooms.outputOf(room);
    return output ? this.routePeak(output) : 0;
  }

  groups(id: string): number {
    const members = this.deps.groups.all.find((group) => group.id === id)?.members ?? [];
    return loudest(members.map(({ room }) => this.rooms(room)));
  }

  outputs(id: string): number {
    const { rooms } = this.deps;
    const output = rooms.all.map((room) => rooms.outputOf(room)).find((it) => it?.sink.name === id);
    // Rooms bypass their pairs, so a pair's own monitor would miss them.
    return output?.link ? this.routePeak(output) : loudest(this.sinkPeaks(id));
  }

  inputs(id: string): number {
    const source = this.snapshot.sources.find(({ name }) => name === id);
    if (!source) return 0;
    const { index, name, channels } = source;
    const key = `source ${index} ${channels.join()}`;
    return loudest(this.streams.read({ key, device: name, channels, passive: false }));
  }

  apps(id: string): number {
    const { snapshot } = this;
    const input = snapshot.sinkInputs.find(({ index }) => String(index) === id);
    const sink = snapshot.sinks.find(({ index }) => index === input?.sink);
    if (!input || !sink || input.corked || input.muted) return 0;
    // PulseAudio taps a stream after mapping it to its sink's channels.
    const { channels } = serverKindOf(snapshot) === "pulseaudio" ? sink : input;
    const key = `app ${id} ${sink.index}`;
    const source = { key, device: sink.monitor, channels, sinkInput: input.index, passive: true };
    return loudest(this.streams.read(source));
  }

  private routePeak({ route }: Output): number {
    const peaks = this.sinkPeaks(route.device.name);
    return loudest(route.taps.map(({ channel }) => peaks[channel] ?? 0));
  }

  private sinkPeaks(name: string): number[] {
    const peaks = this.sinks.get(name) ?? this.readSink(name);
    this.sinks.set(name, peaks);
    return peaks;
  }

  private readSink(name: string): number[] {
    const sink = this.snapshot.sinks.find((candidate) => candidate.name === name);
    // Opening even a passive stream wakes a sleeping device, and its amplifier with a pop.
    if (!sink || !this.isAwake(sink)) return [];
    const { index, monitor, channels } = sink;
    const key = `sink ${index} ${channels.join()}`;
    return this.streams.read({ key, device: monitor, channels, passive: true });
  }

  /** PipeWire does not always announce that a sink has begun to run, or has stopped. */
  private isAwake(sink: Sink): boolean {
    const { snapshot } = this;
    const isPlayedTo = snapshot.sinkInputs.some(
      (input) => input.sink === sink.index && !input.corked && !isFarSide(input, snapshot),
    );
    if (sink.running && !isPlayedTo) this.streams.doubt();
    return sink.running || isPlayedTo;
  }
}

export function readMeters(
  deps: FeatureDeps,
  streams: PeakStreams,
  request: MeterRequest,
): MeterLevels {
  const { snapshot } = deps.server;
  const reading = snapshot && new Reading(deps, streams, snapshot);
  const levels = (kind: MeterKind): Record<string, number> =>
    Object.fromEntries(
      (request[kind] ?? []).map((id) => [id, Math.min(1, reading?.[kind](id) ?? 0)]),
    );
  return {
    rooms: levels("rooms"),
    groups: levels("groups"),
    apps: levels("apps"),
    outputs: levels("outputs"),
    inputs: levels("inputs"),
  };
}
