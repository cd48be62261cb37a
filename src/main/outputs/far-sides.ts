// A virtual sink passes its sound on through streams of its own: its far sides.

import { APPLICATION_ID } from "../../native/pulse/connection";
import type { ServerSnapshot, Sink, SinkInput } from "../../native/pulse/introspect";
import { parseModuleArguments } from "./module-arguments";
import { GROUP_SINK_PREFIX } from "./sink-names";

/** The streams of a filter, a remap or a combine sink, and any loopback from the sink's monitor. */
export function farSidesOf(sink: Sink, { sinkInputs, modules }: ServerSnapshot): SinkInput[] {
  const linkGroup = sink.properties["node.link-group"];
  return sinkInputs.filter((input) => {
    if (linkGroup !== undefined && input.properties["node.link-group"] === linkGroup) return true;
    const module = modules.find(({ index }) => index === input.module);
    if (!module || module.name.includes("protocol")) return false;
    if (module.index === sink.module) return true;
    return (
      module.name === "module-loopback" &&
      parseModuleArguments(module.argument).source === sink.monitor
    );
  });
}

/** Whether it carries the sound of another sink: the far side of a pair or a filter. */
export function isFarSide(input: SinkInput, { modules, sinks }: ServerSnapshot): boolean {
  const module = modules.find(({ index }) => index === input.module);
  if (!module || module.name.includes("protocol")) return "node.link-group" in input.properties;
  if (module.name === "module-loopback") {
    return parseModuleArguments(module.argument).source?.endsWith(".monitor") ?? false;
  }
  // By name too, since the far side can show before its sink does.
  return module.name.endsWith("-sink") || sinks.some((sink) => sink.module === module.index);
}

export function isOwnStream({ properties }: SinkInput): boolean {
  return properties["application.id"] === APPLICATION_ID;
}

/** The streams of other programs. */
export function appInputsOf(snapshot: ServerSnapshot): SinkInput[] {
  return snapshot.sinkInputs.filter((input) => !isOwnStream(input) && !isFarSide(input, snapshot));
}

/** The sink that a stream of PipeWire's was made for, by name. It may be absent. */
export function targetOf({ properties }: SinkInput, { sinks }: ServerSnapshot): string | undefined {
  const target = properties["target.object"] ?? properties["node.target"];
  const key = "target.object" in properties ? "object.serial" : "object.id";
  const named = sinks.find((sink) =>
    [sink.properties[key], sink.properties["object.path"]].includes(target),
  );
  return target && (named?.name ?? target);
}

interface Home {
  name: string;
  card: number | null;
  /** Where the sound server put the stream when its home went. */
  fallback?: string | undefined;
}

/**
 * Tells a far side that the user has moved from one that has strayed: the sound server has put it on
 * the default output, because its own sink went.
 */
export class StrayWatch {
  private homes = new Map<string, Home>();

  /** The far sides that have strayed or lead nowhere, by index, each with the sink that it has lost. */
  follow(snapshot: ServerSnapshot, session: number): Map<number, string> {
    const before = this.homes;
    const strays = new Map<number, string>();
    this.homes = new Map();
    const farSides = snapshot.sinks.flatMap((sink) =>
      farSidesOf(sink, snapshot).map((input) => ({ sink, input })),
    );
    for (const { sink, input } of farSides) {
      const key = `${session} ${input.index} ${sink.name}`;
      const now = snapshot.sinks.find(({ index }) => index === input.sink);
      // One that has never been seen on any sink may lead to a hidden one.
      const first = now && { name: targetOf(input, snapshot) ?? now.name, card: null };
      const known = before.get(key) ?? first;
      const home = known && nextHome(known, now, snapshot.sinks);
      if (!home || home.name.startsWith(GROUP_SINK_PREFIX)) continue;
      this.homes.set(key, home);
      const isThere = now
        ? now.name === home.name
        : snapshot.sinks.some(({ name }) => name === home.name);
      if (!isThere) strays.set(input.index, home.name);
    }
    return strays;
  }

  /** From now on this sink's far sides belong where they are, unless they name a sink of their own. */
  forget(sink: string): void {
    for (const key of this.homes.keys()) if (key.endsWith(` ${sink}`)) this.homes.delete(key);
  }
}

function nextHome(home: Home, now: Sink | undefined, sinks: Sink[]): Home {
  if (!now) return home;
  const exists = (name: string | undefined): boolean => sinks.some((sink) => sink.name === name);
  // A card's sink has another name in each profile.
  const isHome = now.name === home.name || (now.card !== null && now.card === home.card);
  const wasChosen = now.name !== home.fallback && exists(home.fallback ?? home.name);
  return isHome || wasChosen ? { name: now.name, card: now.card } : { ...home, fallback: now.name };
}
