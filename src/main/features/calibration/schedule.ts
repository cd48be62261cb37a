import { SIDES, type Side } from "../../../shared/eq";

/** Longer than the latest arrival that is looked for. */
const TURN_MS = 1120;
/**
 * No two turns are quite as long. So the chirp of a room that is later than is looked for, which
 * falls into the next one's turn, never passes for that one's in its repeats.
 */
const UNEVEN_MS = 100;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export interface Turn {
  /** The room's place in the list. */
  room: number;
  side: Side;
  round: number;
  /** When its chirp leaves the output. */
  leftMs: number;
}

export function turnsOf(rooms: number[], rounds: number, fromMs: number): Turn[] {
  const turns: Turn[] = [];
  for (let round = 0, leftMs = fromMs; round < rounds; round++) {
    for (const room of rooms) {
      for (const side of SIDES) {
        turns.push({ room, side, round, leftMs });
        leftMs += TURN_MS + UNEVEN_MS * ((turns.length ** 2 * GOLDEN) % 1);
      }
    }
  }
  return turns;
}
