// Rooms, speakers and groups by what the user has typed.

import type { StoredGroup } from "../../settings/schema";
import { findSame, notFound } from "../rooms/names";
import type { Rooms } from "../rooms/rooms";
import type { Speakers } from "../speakers/speakers";
import type { Groups, Member } from "./groups";

export interface Named {
  rooms: Rooms;
  speakers: Speakers;
  groups: Groups;
}

export function lookUpMember({ rooms, speakers }: Named, reference: string): Member | undefined {
  return findSame(speakers.all, reference) ?? rooms.lookUp(reference) ?? speakers.lookUp(reference);
}

/** Where there is no speaker, a refusal does not speak of any. */
export function findMember(named: Named, reference: string): Member {
  const member = lookUpMember(named, reference);
  if (member) return member;
  throw notFound(
    named.speakers.all.length > 0 ? "room or speaker" : "room",
    reference,
    named.groups.listedMembers,
  );
}

/** A live group has a server's name for it, which is often that of its first room. The room wins. */
export function lookUpGroup(named: Named, reference: string): StoredGroup | undefined {
  const group = named.groups.lookUp(reference);
  if (!group || !lookUpMember(named, reference)) return group;
  return findSame(named.groups.saved, reference);
}

export function findTarget(
  named: Named,
  reference: string,
): { group: StoredGroup } | { member: Member } {
  const group = lookUpGroup(named, reference);
  if (group) return { group };
  const member = lookUpMember(named, reference);
  if (member) return { member };
  const what = named.speakers.all.length > 0 ? "room, speaker or group" : "room or group";
  throw notFound(what, reference, named.rooms.named);
}

/** A room or a speaker itself, or the members of a group. */
export function membersNamed(named: Named, reference: string): Member[] {
  const found = findTarget(named, reference);
  return "group" in found ? named.groups.membersOf(found.group) : [found.member];
}
