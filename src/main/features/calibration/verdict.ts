// From all the chirps that were heard, or not, to what can be said of each room.

import type { Polarity } from "../../../shared/calibration";
import { SIDES, type Side } from "../../../shared/eq";
import type { Arrival, Flaw } from "./arrival";
import { polaritiesOf, typicalFront } from "./polarity";
import { LEAST_REPEATS, MOST_SPREAD_MS, Repeats, type Lateness, type Repeat } from "./repeats";
import { dbOfPower, largestCluster, mean } from "./statistics";

const MOST_LEVEL_SPREAD_DB = 1.5;
/** So much below the loudest, it is crosstalk or comes through a wall. */
const FAINT_DB = { side: 20, room: 40 };

export interface Chirp {
  /** The room's place in the list. */
  room: number;
  side: Side;
  /** When it left the output. */
  leftMs: number;
  heard: Arrival | Flaw;
}

export type Doubt = Flaw | "unsteady" | "unsteady-level";

export interface Verdict extends Lateness {
  /** Like `lateMs`, against an arbitrary zero that all rooms share. */
  levelDb: number;
  polarity: Polarity;
  reversed: Side[];
  /** A side that the result does not rest on. */
  missing: Side | null;
}

interface Loudspeaker {
  room: number;
  side: Side;
  repeats: Repeat[];
  levelDb: number;
  front: Float32Array;
  doubt: Doubt | null;
}

/** The more telling come first. */
const DOUBTS: Doubt[] = ["clipped", "indirect", "unsteady", "unsteady-level", "noisy", "unheard"];

function loudspeakerOf(room: number, side: Side, all: Chirp[]): Loudspeaker {
  const chirps = all.filter((one) => one.room === room && one.side === side);
  const heard = chirps.flatMap(({ leftMs, heard: one }) =>
    typeof one === "string" ? [] : { leftMs, ...one },
  );
  const flaws = chirps.flatMap(({ heard: one }) => (typeof one === "string" ? one : []));
  const countOf = (flaw: Flaw): number => flaws.filter((one) => one === flaw).length;
  const levels = largestCluster(
    heard.map(({ levelDb }) => levelDb),
    MOST_LEVEL_SPREAD_DB,
  );
  let doubt: Doubt | null = null;
  if (heard.length < LEAST_REPEATS)
    doubt =
      heard.length > 0 && countOf("unheard") === flaws.length
        ? "unsteady"
        : (flaws.toSorted((a, b) => countOf(b) - countOf(a))[0] ?? "unheard");
  else if (levels.length < Math.max(LEAST_REPEATS, heard.length - 1)) doubt = "unsteady-level";
  return {
    room,
    side,
    repeats: heard.map(({ leftMs, recordedMs }) => ({ leftMs, tookMs: recordedMs - leftMs })),
    levelDb: levels.length > 0 ? mean(levels) : Number.NEGATIVE_INFINITY,
    front: typicalFront(heard.map(({ front }) => front)),
    doubt,
  };
}

/** The reference is the one that most others agree with, and among those the steadiest. */
function latenessesOf(loudspeakers: Loudspeaker[]): Map<Loudspeaker, Lateness> {
  const repeats = new Repeats(loudspeakers.map((one) => one.repeats));
  const attempts = loudspeakers.map((reference) => {
    const scatterMs = repeats.scatterMs(reference.repeats);
    const agreed = new Map<Loudspeaker, Lateness>();
    for (const other of loudspeakers.filter((one) => one !== reference)) {
      const lateness = repeats.against(reference.repeats, other.repeats);
      if (lateness) agreed.set(other, lateness);
    }
    // Its own other side shares its wander, and so cannot vouch for it.
    const isVouchedFor = [...agreed.keys()].some(({ room }) => room !== reference.room);
    if (isVouchedFor || scatterMs <= MOST_SPREAD_MS)
      agreed.set(reference, { lateMs: 0, spreadMs: 0 });
    else agreed.clear();
    return { agreed, scatterMs };
  });
  const [best] = attempts.toSorted(
    (a, b) => b.agreed.size - a.agreed.size || a.scatterMs - b.scatterMs,
  );
  const agreed = best?.agreed ?? new Map<Loudspeaker, Lateness>();
  // Each that is placed can bring its neighbours within reach, so the rest is gone through again.
  for (let count = 0; count < agreed.size;) {
    count = agreed.size;
    for (const other of loudspeakers.filter((one) => !agreed.has(one))) {
      const placed = Array.from(agreed, ([one, { lateMs }]) => ({ repeats: one.repeats, lateMs }));
      const lateness = repeats.againstAll(placed, other.repeats);
      if (lateness) agreed.set(other, lateness);
    }
  }
  return agreed;
}

function loudestOf(loudspeakers: Loudspeaker[]): number {
  return Math.max(...loudspeakers.map(({ levelDb }) => levelDb));
}

export function verdictsOf(chirps: Chirp[], roomCount: number): (Verdict | Doubt)[] {
  const rooms = Array.from({ length: roomCount }, (_, room) =>
    SIDES.map((side) => loudspeakerOf(room, side, chirps)),
  );
  const all = rooms.flat();
  for (const one of all.filter(({ repeats }) => repeats.length > 0)) {
    const leastDb = Math.max(
      loudestOf(all) - FAINT_DB.room,
      loudestOf(rooms[one.room]!) - FAINT_DB.side,
    );
    if (one.levelDb < leastDb) one.doubt = "unheard";
  }
  const latenesses = latenessesOf(all.filter(({ doubt }) => doubt === null));
  for (const one of all) one.doubt ??= latenesses.has(one) ? null : "unsteady";
  const sure = all.filter(({ doubt }) => doubt === null);
  const polarities = polaritiesOf(sure.map(({ front }) => front));

  return rooms.map((sides) => {
    const good = sides.filter((one) => sure.includes(one));
    const doubt = DOUBTS.find((one) => sides.some((side) => side.doubt === one));
    // A side that was heard, and cannot be timed, may be the earlier one.
    if (doubt && (good.length === 0 || doubt !== "unheard")) return doubt;
    const having = (polarity: Polarity): Side[] =>
      good.flatMap((one) => (polarities[sure.indexOf(one)] === polarity ? one.side : []));
    const reversed = having("reversed");
    return {
      lateMs: Math.min(...good.map((one) => latenesses.get(one)!.lateMs)),
      spreadMs: Math.max(...good.map((one) => latenesses.get(one)!.spreadMs)),
      levelDb: dbOfPower(good.reduce((sum, { levelDb }) => sum + 10 ** (levelDb / 10), 0)),
      polarity:
        reversed.length > 0 ? "reversed" : having("unsure").length > 0 ? "unsure" : "normal",
      reversed,
      missing: sides.find((one) => !good.includes(one))?.side ?? null,
    };
  });
}
