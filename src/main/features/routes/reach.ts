// The gain from a sink's input to the loudest channel of any device that it reaches.

import type { Sink } from "../../../native/pulse/introspect";
import type { Louder, LouderAnswer } from "../../../shared/louder";
import { gainOf } from "../../../shared/loudness";
import type { StoredRoom } from "../../settings/schema";
import { volumeOf } from "../rooms/loudness";
import type { Gains, Sound } from "../volumes/gains";
import { placeOf, roomsOf, type PlaceDeps } from "./places";

/** 6 dB. */
const MOST_RISE = 2;

export function isBlast(before: number, after: number): boolean {
  return after > before * MOST_RISE;
}

/** "21 dB louder", or "audible again" if it was silent. */
export function louderBy(before: number, after: number): string {
  return before > 0 ? `${Math.round(20 * Math.log10(after / before))} dB louder` : "audible again";
}

/** A change that would be a blast: what to ask about it, and how to make it none. */
export interface Blast {
  question: string;
  /** Gives a sentence on what it has turned down. */
  keep(): Promise<string> | string;
}

/** Makes a change, unless it would be a blast and there is someone to ask. */
export async function guarded(
  louder: Louder | undefined,
  blast: Blast | null,
  change: () => Promise<void> | void,
): Promise<LouderAnswer> {
  if (blast && louder === "ask") return { question: blast.question };
  const kept = blast && louder !== "allow" ? await blast.keep() : null;
  await change();
  return kept ? { kept } : undefined;
}

export class Reach {
  constructor(
    private readonly deps: PlaceDeps & { gains: Gains },
    /** For a sink behind another: a gain that it is about to have. */
    private readonly comingGainOf: (sink: Sink) => number | undefined = () => undefined,
  ) {}

  ofSink(sink: Sink, passed: number[] = []): number {
    const { deps } = this;
    if (passed.includes(sink.index)) return 0;
    const target = deps.groupSinks.targetOf(sink);
    if (!target) {
      const own = sink.muted ? 0 : Math.max(...sink.volumes) ** 3;
      return own * this.behind(sink, passed);
    }
    const rooms = roomsOf(deps, placeOf(deps, sink));
    return Math.max(
      0,
      ...rooms.map((room) => this.ofRoom(room, "computer", [...passed, sink.index])),
      ...target.speakers.map((speaker) => (speaker.muted ? 0 : gainOf(volumeOf(speaker)))),
    );
  }

  /** For what Roomtone itself plays there. */
  ofRoom(room: StoredRoom, sound: Sound, passed: number[] = []): number {
    const sink = this.deps.rooms.outputOf(room)?.sink;
    return sink ? this.deps.gains.amplitudeOf(room, sound) * this.behind(sink, passed) : 0;
  }

  /** From where the sound leaves a sink. */
  behind({ index }: Sink, passed: number[] = []): number {
    const { rooms, server } = this.deps;
    const room = rooms.onSink(index);
    const indexes = (room && rooms.outputOf(room)?.next) ?? [];
    const next = server.snapshot?.sinks.filter((sink) => indexes.includes(sink.index)) ?? [];
    if (next.length === 0) return 1;
    const via = [...passed, index];
    const reachOf = (sink: Sink): number => {
      const coming = this.comingGainOf(sink);
      return coming === undefined ? this.ofSink(sink, via) : coming * this.behind(sink, via);
    };
    return Math.max(...next.map(reachOf));
  }
}
