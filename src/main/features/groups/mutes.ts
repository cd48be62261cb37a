// A group mutes its rooms, and remembers which of them that was its doing.

interface Member {
  room: string;
  mutedByGroup?: boolean;
}

interface Group {
  muted: boolean;
  members: Member[];
}

export interface MuteScene {
  rooms: ReadonlyMap<string, { muted: boolean }>;
  groups: readonly Group[];
}

/** Mutes the members that a muted group does not hold yet, such as one that has just joined. */
export function holdMembers(scene: MuteScene, group: Group): void {
  if (!group.muted) return;
  for (const member of group.members) {
    const room = scene.rooms.get(member.room);
    if (room && !room.muted) room.muted = member.mutedByGroup = true;
  }
}

/** Undoes a group's muting of one member. Another muted group of the room takes it over. */
export function releaseMember(scene: MuteScene, group: Group, member: Member): void {
  if (!member.mutedByGroup) return;
  delete member.mutedByGroup;
  const heir = scene.groups
    .filter((other) => other !== group && other.muted)
    .flatMap((other) => other.members)
    .find(({ room }) => room === member.room);
  const room = scene.rooms.get(member.room);
  if (heir) heir.mutedByGroup = true;
  else if (room) room.muted = false;
}

export function muteGroup(scene: MuteScene, group: Group, muted: boolean): void {
  group.muted = muted;
  if (muted) return holdMembers(scene, group);
  for (const member of group.members) releaseMember(scene, group, member);
}

/** A group with an audible room is no longer muted. Its other rooms stay as they are. */
export function muteRoom(scene: MuteScene, roomId: string, muted: boolean): void {
  const room = scene.rooms.get(roomId);
  if (!room || room.muted === muted) return;
  room.muted = muted;
  if (muted) return;
  for (const group of scene.groups) {
    const member = group.members.find(({ room }) => room === roomId);
    if (!member) continue;
    delete member.mutedByGroup;
    group.muted = false;
  }
}
