import type { Settings, StoredGroup } from "../../settings/schema";
import type { Named } from "./lookup";
import { absenceOf } from "./presence";

/** Unmutes no more than it takes to hear the group: itself, then what "Mute all" muted, then the rest. */
export function unmuteGroup(deps: Named & { settings: Settings }, group: StoredGroup): void {
  const { groups, settings } = deps;
  groups.setMuted(group, false);
  const members = groups.membersOf(group);
  const byMuteAll = members.filter(({ id }) => settings.mutedByAll?.rooms.includes(id));
  for (const chosen of [byMuteAll, members]) {
    if (members.some((member) => !member.muted && absenceOf(deps, member) === null)) return;
    for (const { id } of chosen) groups.setRoomMuted(id, false);
  }
}
