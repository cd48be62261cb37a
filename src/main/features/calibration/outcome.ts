// What a measurement of timing has found, in the user's terms, and the changes that it calls for.

import { randomUUID } from "node:crypto";
import type { RoomTiming } from "../../../shared/calibration";
import { fullDelayMs, MAX_DELAY_MS } from "../../../shared/fields";
import { UserError } from "../../base/errors";
import { isRoom, type Groups, type Member } from "../groups/groups";
import { firstVolumeOf, volumeOf } from "../rooms/loudness";
import { amplitudeAt, hasFixedVolume, volumeShifted } from "../volumes/levels";
import { delaysFor, splitDelay, type Delayed } from "./delays";
import { describeDoubt } from "./doubts";
import { rounded } from "./statistics";
import type { Doubt, Verdict } from "./verdict";

/** Repeats further apart than this are worth a word. */
const NOTABLE_SPREAD_MS = 0.2;

function delayedOf(member: Member): Delayed {
  return { id: member.id, delayMs: fullDelayMs(member), alignment: member.alignment };
}

/** The one that the chirps were played at. */
function heardVolumeOf(member: Member): number {
  return isRoom(member) ? firstVolumeOf(member) : volumeOf(member);
}

function notesOn(member: Member, { reversed, missing, spreadMs }: Verdict): string[] {
  const { name } = member;
  const backwards =
    reversed.length > 1 || missing ? `${name} is` : `The ${reversed[0]} loudspeaker of ${name} is`;
  return [
    reversed.length > 0 && `${backwards} wired backwards, against the others`,
    missing && `The ${missing} loudspeaker of ${name} was not heard`,
    spreadMs > NOTABLE_SPREAD_MS && `The timing of ${name} wanders by ${spreadMs.toFixed(1)} ms`,
  ].filter((note) => typeof note === "string");
}

export class Outcome {
  readonly rooms: RoomTiming[];
  private readonly delaysMs: Map<string, number>;
  /** For each room that is too loud: the volume that it had, and the one that matches. */
  private readonly volumes = new Map<Member, { from: number; to: number }>();

  /** Each member has a verdict, a doubt or an obstacle. */
  constructor(
    private readonly groups: Groups,
    private readonly members: Member[],
    verdicts: (Verdict | Doubt)[],
    obstacles: ReadonlyMap<Member, string>,
  ) {
    const sure = members.flatMap((member, index) => {
      const verdict = verdicts[index]!;
      if (typeof verdict === "string" || obstacles.has(member)) return [];
      // The chirp was played as much later as the room's delay then made it earlier.
      return {
        ...delayedOf(member),
        member,
        verdict,
        lateMs: verdict.lateMs - fullDelayMs(member),
      };
    });
    const earliestMs = Math.min(...sure.map(({ lateMs }) => lateMs));
    const levelsDb = sure.map(({ verdict }) => verdict.levelDb);
    const others = groups.possibleMembers.filter((one) => !members.includes(one));
    this.delaysMs = delaysFor(sure, others.map(delayedOf));

    this.rooms = members.map((member, index): RoomTiming => {
      const named = { room: member.name, id: member.id };
      const found = sure.find((one) => one.member === member);
      if (!found) {
        const problem =
          obstacles.get(member) ?? describeDoubt(member.name, verdicts[index] as Doubt);
        return {
          ...named,
          lateMs: null,
          levelDb: null,
          polarity: "unsure",
          spreadMs: null,
          problem,
          notes: [],
          after: null,
        };
      }
      const { verdict } = found;
      const levelDb = verdict.levelDb - Math.max(...levelsDb);
      const heard = heardVolumeOf(member);
      const volume = hasFixedVolume(member)
        ? heard
        : volumeShifted(member, heard, Math.min(...levelsDb) - verdict.levelDb);
      this.volumes.set(member, { from: volumeOf(member), to: volume });
      return {
        ...named,
        lateMs: rounded(found.lateMs - earliestMs, 3),
        levelDb: rounded(levelDb, 1),
        polarity: verdict.polarity,
        spreadMs: rounded(verdict.spreadMs, 3),
        problem: null,
        notes: notesOn(member, verdict),
        after: {
          ...splitDelay(this.delaysMs.get(member.id) ?? 0),
          volume,
          levelDb: rounded(
            levelDb + 20 * Math.log10(amplitudeAt(member, volume) / amplitudeAt(member, heard)),
            1,
          ),
        },
      };
    });
  }

  /** Gives sentences on what else that has done, or left undone, and how to take it all back. */
  apply(withLevels: boolean): { notes: string[]; undo: () => void } {
    const { groups, delaysMs } = this;
    if (this.volumes.size < 2)
      throw new UserError("Nothing was set, since it takes two rooms with a result");
    if (Math.max(...delaysMs.values()) > MAX_DELAY_MS)
      throw new UserError(`Nothing was set, since a delay would be over ${MAX_DELAY_MS} ms`);
    const notes: string[] = [];
    const undoes: (() => void)[] = [];
    const alignment = randomUUID();
    for (const member of groups.possibleMembers) {
      const fullMs = delaysMs.get(member.id);
      if (fullMs === undefined) continue;
      const before = {
        delayMs: member.delayMs,
        delayTrimUs: member.delayTrimUs,
        alignment: member.alignment,
      };
      if (!this.members.includes(member) && Math.abs(fullMs - fullDelayMs(member)) > 0.001)
        notes.push(`${member.name} moves along, to stay with the rooms that it was measured with`);
      Object.assign(member, splitDelay(fullMs), { alignment });
      undoes.push(() => Object.assign(member, before));
    }
    for (const [member, { from, to }] of withLevels ? this.volumes : []) {
      if (!groups.possibleMembers.includes(member)) continue;
      if (hasFixedVolume(member))
        notes.push(`${member.name} has a fixed volume, and keeps its level`);
      else if (volumeOf(member) !== from)
        notes.push(`The volume of ${member.name} has changed since, and is left as it is`);
      else {
        const firstVolume = isRoom(member) ? { firstVolume: member.firstVolume } : {};
        groups.setRoomVolume(member, to);
        undoes.push(() => {
          if (!groups.possibleMembers.includes(member) || volumeOf(member) !== to) return;
          groups.setRoomVolume(member, from);
          Object.assign(member, firstVolume);
        });
      }
    }
    return { notes, undo: () => undoes.forEach((undo) => undo()) };
  }
}
