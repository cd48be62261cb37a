// Where the sound of each sink goes, and whether Roomtone may take a shortcut there.

import type { ServerSnapshot, Sink } from "../../native/pulse/introspect";
import { hasChannels } from "./channels";
import { farSidesOf } from "./far-sides";
import type { Layout } from "./output";
import { pairLinkOf, type PairLink } from "./pair-link";
import { GROUP_SINK_PREFIX, PAIR_SINK_PREFIX } from "./sink-names";
import { serverKindOf } from "./sound-server";

const FRONT = ["front-left", "front-right"];

export interface DeadEnd {
  why: string;
  /** What is played to the sink would come out somewhere else. */
  strays: boolean;
}

function isOurs({ name }: Sink): boolean {
  return name.startsWith(PAIR_SINK_PREFIX);
}

export class SinkGraph {
  private readonly links: Map<Sink, ReturnType<typeof pairLinkOf>>;

  constructor(
    private readonly snapshot: ServerSnapshot,
    /** As `StrayWatch` gives them. */
    private readonly strays: ReadonlyMap<number, string>,
  ) {
    this.links = new Map(snapshot.sinks.map((sink) => [sink, pairLinkOf(sink, snapshot)]));
  }

  /** For a remap or a loopback whose master is there. */
  remapOf(sink: Sink): { link: PairLink; master: Sink } | null {
    const link = this.links.get(sink);
    if (!link || link === "pending") return null;
    const master = this.snapshot.sinks.find(({ name }) => name === link.master);
    return master ? { link, master } : null;
  }

  /** Null unless the sink lays its channels one to one onto some of its master's, and onto no others. */
  layoutOf(sink: Sink): Layout | null {
    const remap = this.remapOf(sink);
    if (!remap) return null;
    const { link, master } = remap;
    const { masterChannels } = link;
    if (![master.channels, masterChannels].every((all) => hasChannels(all, masterChannels)))
      return null;
    const isWhole = masterChannels.length === master.channels.length;
    // A pair that remixes is taken as it was meant only where its sound would reach other rooms.
    if (link.remixes && !isWhole && !this.hasNeighbours(link)) return null;
    return { master: master.name, masterChannels, splits: !isWhole || isOurs(sink) };
  }

  /** Whether Roomtone plays straight to the master, which must then sound as the sink does for an app. */
  isBypassed(sink: Sink): boolean {
    const layout = this.layoutOf(sink);
    if (!layout) return false;
    if (isOurs(sink) || (layout.splits && this.remapOf(sink)?.link.remixes)) return true;
    // PipeWire mixes down to mono at a level that depends on its settings.
    if (sink.channels.join() === "mono") return serverKindOf(this.snapshot) === "pulseaudio";
    return sink.channels.toSorted().join() === FRONT.join();
  }

  nextOf(sink: Sink): Sink[] {
    const remap = this.remapOf(sink);
    if (remap && this.isBypassed(sink)) return [remap.master];
    const indexes = this.farSides(sink).map((input) => input.sink);
    return this.snapshot.sinks.filter(({ index }) => indexes.includes(index));
  }

  /** The sinks that its sound passes through after it, to the end of every branch. */
  sinksBehind(sink: Sink): Sink[] {
    const found = new Set([sink]);
    for (const each of found) for (const next of this.nextOf(each)) found.add(next);
    return [...found].slice(1);
  }

  /** Null if what is played to the sink reaches the device that it is meant for. */
  deadEndOf(sink: Sink, path: Sink[] = []): DeadEnd | null {
    if (path.includes(sink)) return { why: "Its sound leads back into itself", strays: false };
    const own = this.ownDeadEndOf(sink);
    if (own) return own;
    const ends = this.nextOf(sink).map((next) => this.deadEndOf(next, [...path, sink]));
    return ends.find((end) => end?.strays) ?? (ends.includes(null) ? null : (ends[0] ?? null));
  }

  private ownDeadEndOf(sink: Sink): DeadEnd | null {
    const link = this.links.get(sink);
    // Our own pairs have a guard, which keeps them silent.
    const deadEnd = (why: string): DeadEnd => ({ why, strays: !isOurs(sink) });
    if (link === "pending") return deadEnd("The sound server does not show where its sound goes");
    if (link) {
      const master = this.remapOf(sink)?.master;
      if (!master) return deadEnd(`It plays to ${link.master}, which is gone`);
      if (master.name.startsWith(GROUP_SINK_PREFIX))
        return { why: "It plays into a group", strays: false };
      if (this.isBypassed(sink)) return null;
      // Any sink can take the front or mono. Other channels would be mixed into another room's.
      const isForAnySink = link.masterChannels.every((name) => [...FRONT, "mono"].includes(name));
      const hasSome = link.masterChannels.some((name) => master.channels.includes(name));
      if (isOurs(sink) || !(isForAnySink || hasSome)) {
        return deadEnd(`${master.description} lacks its channels in the present profile`);
      }
    }
    const lost = this.farSides(sink).flatMap(({ index }) => this.strays.get(index) ?? [])[0];
    return lost === undefined
      ? null
      : deadEnd(`It has lost ${lost}, which it played to, and would be heard elsewhere`);
  }

  /** A card is the end of its chain, whatever records its monitor. */
  private farSides(sink: Sink): ServerSnapshot["sinkInputs"] {
    return sink.card === null ? farSidesOf(sink, this.snapshot) : [];
  }

  private hasNeighbours({ master, masterChannels }: PairLink): boolean {
    return this.snapshot.sinks.some((sink) => {
      const other = this.remapOf(sink);
      if (other?.master.name !== master) return false;
      const theirs = other.link.masterChannels;
      return (
        hasChannels(other.master.channels, theirs) &&
        !theirs.some((name) => masterChannels.includes(name))
      );
    });
  }
}
