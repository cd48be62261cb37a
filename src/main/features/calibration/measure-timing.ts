// The course of a measurement of delay, level and polarity.

import { ArrivalFinder, CHIRP_TAKE_MS } from "./arrival";
import { LEAST_REPEATS } from "./repeats";
import { turnsOf, type Turn } from "./schedule";
import type { Session } from "./session";
import { verdictsOf, type Chirp, type Doubt, type Verdict } from "./verdict";

const MOST_ROUNDS = 5;
/** One may go wrong. */
const ROUNDS_OF_A_VISIT = LEAST_REPEATS + 1;
/** With repeats as close as this, more would add nothing. */
const CLOSE_MS = 0.1;

class TimingRun {
  private readonly chirps: Chirp[] = [];
  private readonly finder = new ArrivalFinder();

  constructor(private readonly session: Session) {}

  get verdicts(): (Verdict | Doubt)[] {
    return verdictsOf(this.chirps, this.session.members.length);
  }

  /** From one spot, the rooms take turns, round after round. */
  async fromOneSpot(rooms: number[]): Promise<void> {
    const turns = await this.play(rooms, MOST_ROUNDS, (index) => {
      // Should more rounds be needed, the bar slows down rather than going back.
      const share = index / (2 * rooms.length * LEAST_REPEATS + 1);
      return share <= 1 ? 0.9 * share : 1 - 0.1 / share ** 3;
    });
    for (const [index, turn] of turns.entries()) {
      await this.hear(turn);
      const endsRound = turns[index + 1]?.round !== turn.round;
      if (endsRound && turn.round + 1 >= LEAST_REPEATS && this.isSettled(rooms)) return;
    }
  }

  /** The visit back to the first room shows how far the microphone's clock has drifted on the way. */
  async carried(rooms: number[]): Promise<void> {
    const { session } = this;
    const visits = rooms.length > 1 ? [...rooms, rooms[0]!] : rooms;
    for (const [visit, room] of visits.entries()) {
      const { name } = session.members[room]!;
      if (visit === rooms.length)
        await session.waitForUser(`Put the microphone back in ${name}, exactly where it was`);
      else if (visit > 0)
        await session.waitForUser(`Carry the microphone to where you listen in ${name}`);
      const progressAt = (index: number): number =>
        (visit + index / (2 * ROUNDS_OF_A_VISIT)) / visits.length;
      for (const turn of await this.play([room], ROUNDS_OF_A_VISIT, progressAt))
        await this.hear(turn);
    }
  }

  private isSettled(rooms: number[]): boolean {
    const { verdicts } = this;
    return rooms.every((room) => {
      const verdict = verdicts[room]!;
      if (typeof verdict !== "string") return verdict.spreadMs <= CLOSE_MS;
      return this.chirps.every((one) => one.room !== room || typeof one.heard === "string");
    });
  }

  private async play(
    rooms: number[],
    rounds: number,
    progressAt: (index: number) => number,
  ): Promise<Turn[]> {
    const { session } = this;
    session.show("Waking the loudspeakers");
    const turns = turnsOf(
      rooms,
      rounds,
      await session.wake(rooms.map((room) => session.members[room]!)),
    );
    for (const [index, { room, side, leftMs }] of turns.entries()) {
      const member = session.members[room]!;
      session.play(member, "chirp", leftMs, side);
      session.at(leftMs, () => session.show(`Listening to ${member.name}`, progressAt(index)));
    }
    return turns;
  }

  private async hear({ room, side, leftMs }: Turn): Promise<void> {
    const heard = this.finder.find(await this.session.hear(leftMs, CHIRP_TAKE_MS));
    this.chirps.push({ room, side, leftMs, heard });
  }
}

/** In the order of the session's members. */
export async function measureTiming(
  session: Session,
  carry: boolean,
): Promise<(Verdict | Doubt)[]> {
  const run = new TimingRun(session);
  const rooms = session.members.flatMap((member, room) =>
    session.obstacles.has(member) ? [] : room,
  );
  await (carry ? run.carried(rooms) : run.fromOneSpot(rooms));
  return run.verdicts;
}
