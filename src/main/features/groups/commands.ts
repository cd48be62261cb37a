import type { Handlers } from "../../../shared/handlers";
import { UserError } from "../../base/errors";
import type { Settings } from "../../settings/schema";
import { requireFreeName } from "../rooms/names";
import { isEnabled } from "../rooms/rooms";
import { findCandidate } from "../speakers/candidates";
import type { GroupSinks } from "./group-sinks";
import { isRoom, type Member } from "./groups";
import { findMember, lookUpMember, type Named } from "./lookup";
import { unmuteGroup } from "./unmute";

export type GroupCommand =
  `group/${"create" | "save" | "rename" | "add" | "remove" | "undo-equalize" | "unmute"}`;

/** A speaker that has only been found is added, once all the names are known to be good. */
async function findJoining(named: Named, references: string[]): Promise<Member[]> {
  const { speakers } = named;
  const { candidates } = speakers;
  const chosen = references.map((reference) => {
    const candidate = lookUpMember(named, reference)
      ? undefined
      : findCandidate(candidates, reference);
    if (candidate) return candidate;
    const member = findMember(named, reference);
    if (isRoom(member) && !isEnabled(member)) throw new UserError(`${member.name} is switched off`);
    return member;
  });
  return Promise.all(
    [...new Set(chosen)].map(async (one) => ("volume" in one ? one : speakers.add(one))),
  );
}

/** Those that change a group's sink answer once apps can play to it. */
export function groupCommands(
  named: Named & { settings: Settings },
  sinks: GroupSinks,
): Handlers<GroupCommand> {
  const { rooms, groups } = named;
  return {
    "group/create": async (command) => {
      requireFreeName(command.name, rooms.named);
      const { id } = groups.create(command.name, await findJoining(named, command.rooms));
      await sinks.settle();
      return id;
    },
    "group/save": async ({ group }) => {
      const { id } = groups.save(groups.find(group));
      await sinks.settle();
      return id;
    },
    "group/rename": ({ group, name }) => {
      groups.rename(groups.findSaved(group), name);
      return sinks.settle();
    },
    "group/add": async (command) =>
      groups.add(groups.findSaved(command.group), await findJoining(named, command.rooms)),
    "group/remove": (command) => {
      const group = groups.findSaved(command.group);
      const ids = command.rooms.map((reference) => {
        const { id, name } = findMember(named, reference);
        if (group.members.some(({ room }) => room === id)) return id;
        throw new UserError(`${name} is not in ${group.name}`);
      });
      groups.remove(group, ids);
    },
    "group/unmute": ({ group }) => unmuteGroup(named, groups.find(group)),
    "group/undo-equalize": ({ group }) => groups.undoEqualize(groups.find(group)),
  };
}
