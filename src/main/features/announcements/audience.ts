import { UserError } from "../../base/errors";
import type { FeatureDeps } from "../deps";
import { isRoom, type Member } from "../groups/groups";
import { findMember, findTarget } from "../groups/lookup";
import { absenceOf } from "../groups/presence";
import { limitOf, volumeOf } from "../rooms/loudness";

/** Each room and speaker with the volume that was asked for there. Null: its own. */
export type Audience = Map<Member, number | null>;

type Deps = Pick<FeatureDeps, "rooms" | "speakers" | "groups" | "gains">;

export function audienceOf(deps: Deps, targets: string[], volume?: number): Audience {
  const audience: Audience = new Map();
  for (const target of targets) {
    const found = findTarget(deps, target);
    const members = "group" in found ? found.group.members : [{ room: found.member.id, ratio: 1 }];
    for (const { room: id, ratio } of members) {
      const member = findMember(deps, id);
      // A room that is also named by itself gets the volume as it was given.
      if ("group" in found && audience.has(member)) continue;
      audience.set(member, volume === undefined ? null : Math.min(100, Math.round(volume * ratio)));
    }
  }
  return audience;
}

/** Refuses an audience of which none is there. Gives a sentence on each that is absent. */
export function requirePresent(deps: Deps, audience: Audience): string[] {
  const absences = [...audience.keys()].flatMap((member) => absenceOf(deps, member) ?? []);
  if (absences.length < audience.size) return absences;
  throw new UserError(absences.join(". ") || "That group has no rooms");
}

/** A sentence on each that is there, and will not hear a sound of this peak as asked. */
export function shortfallsOf(deps: Deps, audience: Audience, peak: number): string[] {
  return [...audience].flatMap(([room, volume]) => {
    if (absenceOf(deps, room)) return [];
    if (room.muted) return `${room.name} is muted`;
    if (volume === null) return volumeOf(room) === 0 ? `${room.name} is at volume 0` : [];
    if (
      isRoom(room) &&
      deps.gains.needsLift(room, volume, peak) &&
      deps.gains.hasOtherSound(room)
    ) {
      return `${room.name} plays it quieter than ${volume}, since an app plays straight to its output`;
    }
    return volume > limitOf(room) ? `${room.name} plays it at ${limitOf(room)}, its maximum` : [];
  });
}
