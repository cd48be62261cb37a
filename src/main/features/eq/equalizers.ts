import { setTimeout as delay } from "node:timers/promises";
import { eqOf, type Eq } from "../../../shared/eq";
import { bypassOf, isFlat, loudnessDb } from "../../../shared/eq-response";
import type { Handlers } from "../../../shared/handlers";
import type { Louder } from "../../../shared/louder";
import { playsIn } from "../../audio/contract/playback";
import type { FeatureDeps } from "../deps";
import type { Feature } from "../feature";
import { isRoom, type Member } from "../groups/groups";
import { findMember } from "../groups/lookup";
import { volumeOf } from "../rooms/loudness";
import { guarded, isBlast, louderBy, type Blast } from "../routes/reach";
import { hasFixedVolume, volumeShifted } from "../volumes/levels";
import { readEqFile } from "./read-file";
import { writeEqFile } from "./write-file";

/** In case whoever began it has left. */
const LONGEST_COMPARISON_MS = 60_000;
/** The volume has to be down before the EQ comes up, or the two fades would bulge in the middle. */
const RAMP_MS = 150;

/** The EQ of each room and speaker. */
export class Equalizers implements Feature {
  readonly handlers: Handlers<`eq/${string}`> = {
    "eq/read": ({ room }) => eqOf(findMember(this.deps, room)),
    "eq/set": ({ room, eq, louder }) => {
      const member = findMember(this.deps, room);
      const given = Object.entries(eq).filter(([, value]) => value !== undefined);
      const next = { ...eqOf(member), ...Object.fromEntries(given) };
      return guarded(louder, this.blastOf(member, next, louder), () => void (member.eq = next));
    },
    "eq/file/read": ({ text }) => readEqFile(text),
    "eq/export/read": ({ room }) => writeEqFile(eqOf(findMember(this.deps, room))),
    "eq/compare": ({ room, enabled }) => {
      const member = findMember(this.deps, room);
      this.compare(enabled ? member : null);
    },
  };
  private compared: Member | null = null;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly deps: FeatureDeps) {}

  configFor(member: Member, isBypassed: boolean): Eq | null {
    const eq = eqOf(member);
    if (isFlat(eq)) return null;
    return isBypassed || member === this.compared ? bypassOf(eq) : eq;
  }

  private compare(member: Member | null): void {
    clearTimeout(this.timer);
    this.compared = member;
    this.deps.onChange();
    if (member) this.timer = setTimeout(() => this.compare(null), LONGEST_COMPARISON_MS).unref();
  }

  /** A boost that goes gives back its headroom. For a script that says nothing of `louder`, only a room that is heard counts. */
  private blastOf(member: Member, next: Eq, louder: Louder | undefined): Blast | null {
    const { groups, speakers } = this.deps;
    const isHeard = isRoom(member)
      ? playsIn(this.deps.playback(), member.id)
      : speakers.statuses.get(member.id)?.activity === "playing";
    const riseDb = loudnessDb(next) - loudnessDb(eqOf(member));
    const rise = 10 ** (riseDb / 20);
    if (!isBlast(1, rise) || volumeOf(member) === 0 || (louder === undefined && !isHeard))
      return null;
    const keep = async (): Promise<string> => {
      const volume = volumeShifted(member, volumeOf(member), -riseDb);
      const isFixed = hasFixedVolume(member);
      if (isFixed) member.maxVolume = volume;
      else groups.setRoomVolume(member, volume);
      this.deps.onChange();
      await this.deps.gains.landed();
      await delay(RAMP_MS);
      return `The ${isFixed ? "maximum" : "volume"} of ${member.name} is turned down to ${volume}, so that it gets no blast`;
    };
    return { question: `${member.name} will be ${louderBy(1, rise)}.`, keep };
  }
}
