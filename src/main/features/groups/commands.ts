import type { Handlers } from "../../../shared/handlers";
import { UserError } from "../../base/errors";
import type { StoredRoom } from "../../settings/schema";
import { isEnabled, type Rooms } from "../rooms/rooms";
import type { GroupSinks } from "./group-sinks";
import type { Groups } from "./groups";

export type GroupCommand =
  `group/${"create" | "save" | "rename" | "add" | "remove" | "undo-equalize"}`;

/** Those that change a group's sink answer once apps can play to it. */
export function groupCommands(
  rooms: Rooms,
  groups: Groups,
  sinks: GroupSinks,
): Handlers<GroupCommand> {
  const findJoining = (reference: string): StoredRoom => {
    const room = rooms.find(reference);
    if (!isEnabled(room)) throw new UserError(`${room.name} is switched off`);
    return room;
  };
  return {
    "group/create": async (command) => {
      const { id } = groups.create(command.name, command.rooms.map(findJoining));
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
    "group/add": (command) =>
      groups.add(groups.findSaved(command.group), command.rooms.map(findJoining)),
    "group/remove": (command) => {
      const group = groups.findSaved(command.group);
      const ids = command.rooms.map((reference) => {
        const { id, name } = rooms.find(reference);
        if (group.members.some(({ room }) => room === id)) return id;
        throw new UserError(`${name} is not in ${group.name}`);
      });
      groups.remove(group, ids);
    },
    "group/undo-equalize": ({ group }) => groups.undoEqualize(groups.find(group)),
  };
}
