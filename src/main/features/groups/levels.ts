// Group arithmetic. After every function here, each member of each group has the volume
// round(level × ratio), clamped to 100.

export interface Member {
  room: string;
  ratio: number;
  /** The ratio when the group was last silent, until its slider is next moved. */
  silentRatio?: number;
}

export interface Group {
  level: number;
  members: Member[];
  /** Nobody chose its level, so that follows when another group moves all its rooms. */
  live?: boolean;
}

export interface Scene {
  rooms: ReadonlyMap<string, { volume: number }>;
  groups: readonly Group[];
}

/** New volumes by room. They are not rounded, so one group's move keeps another's balance. */
type Changes = ReadonlyMap<string, number>;

/** If even the largest ratio is below this, the slider would hardly do anything. */
const FEEBLE_RATIO = 0.1;

function exactVolume(level: number, ratio: number): number {
  return Math.min(100, level * ratio);
}

export function volumeOf(level: number, ratio: number): number {
  return Math.round(exactVolume(level, ratio));
}

function ratioFor(volume: number, level: number): number {
  const ratio = volume / level;
  // Division can land on the other side of a half.
  return volumeOf(level, ratio) === Math.round(volume) ? ratio : Math.round(volume) / level;
}

export function formGroup(volumes: Changes): Group {
  const level = Math.max(0, ...volumes.values());
  const members = Array.from(volumes, ([room, volume]) => ({
    room,
    ratio: level === 0 ? 1 : volume / level,
  }));
  return { level, members };
}

/** Takes a group whose members are all silent to level 0, with a balance to come back to. */
function fallSilent(group: Group): void {
  const ratios = group.members.map((member) => member.silentRatio ?? member.ratio);
  const largest = Math.max(...ratios);
  const scale = largest < FEEBLE_RATIO ? largest : 1;
  group.level = 0;
  group.members.forEach((member, index) => {
    member.ratio = largest === 0 ? 1 : (ratios[index] as number) / scale;
    delete member.silentRatio;
  });
}

/** The level at which the loudest of the changed rooms keeps the ratio it had. */
function levelFor(changed: Member[], changes: Changes): number {
  const volumeAt = (member: Member): number => changes.get(member.room) ?? 0;
  const loudest = changed.reduce((a, b) => (volumeAt(b) > volumeAt(a) ? b : a));
  const ratio = loudest.silentRatio ?? loudest.ratio;
  const level = Math.round(volumeAt(loudest) / (ratio < FEEBLE_RATIO ? 1 : ratio));
  return Math.max(1, Math.min(100, level));
}

/** Makes one group agree with rooms that were changed from outside it. */
function absorb(group: Group, changes: Changes): void {
  const changed = group.members.filter(({ room }) => changes.has(room));
  if (changed.length === 0) return;
  const others = group.members.filter(({ room }) => !changes.has(room));
  const silent =
    changed.every(({ room }) => Math.round(changes.get(room) ?? 0) === 0) &&
    others.every(({ ratio }) => volumeOf(group.level, ratio) === 0);
  if (silent) return group.level === 0 ? undefined : fallSilent(group);

  // No ratio can raise a room at level 0. So the level rises, and the other rooms stay silent.
  if (group.level === 0) {
    for (const member of group.members) member.silentRatio = member.ratio;
    for (const member of others) member.ratio = 0;
  }
  // It goes on rising with those rooms, or dragging one up from 0 would leave a ratio of 50.
  const woken = group.members.every(({ silentRatio }) => silentRatio !== undefined);
  if (woken && others.every(({ ratio }) => ratio === 0)) group.level = levelFor(changed, changes);
  if (group.live && others.length === 0) {
    group.level = Math.round(Math.max(...changed.map(({ room }) => changes.get(room) ?? 0)));
  }
  for (const member of changed) member.ratio = ratioFor(changes.get(member.room) ?? 0, group.level);
}

function apply(scene: Scene, changes: Changes, agreed: readonly Group[]): void {
  for (const group of scene.groups) if (!agreed.includes(group)) absorb(group, changes);
  for (const [id, volume] of changes) {
    const room = scene.rooms.get(id);
    if (room) room.volume = Math.round(volume);
  }
}

/** Lets `alter` change a group's level or ratios, and carries that to its rooms and their groups. */
function reshape(scene: Scene, group: Group, alter: () => void): void {
  const volumes = (): number[] => group.members.map(({ ratio }) => exactVolume(group.level, ratio));
  const before = volumes();
  alter();
  for (const member of group.members) delete member.silentRatio;
  const changes = new Map<string, number>();
  volumes().forEach((volume, index) => {
    if (volume !== before[index]) changes.set((group.members[index] as Member).room, volume);
  });
  apply(scene, changes, [group]);
}

export function moveGroup(scene: Scene, group: Group, level: number): void {
  if (level !== group.level) reshape(scene, group, () => (group.level = level));
}

export function equalize(scene: Scene, group: Group): void {
  reshape(scene, group, () => group.members.forEach((member) => (member.ratio = 1)));
}

/** Changes rooms on their own. */
export function setVolumes(scene: Scene, volumes: Changes): void {
  const changes = [...volumes].filter(([id, volume]) => scene.rooms.get(id)?.volume !== volume);
  apply(scene, new Map(changes), []);
}

/**
 * Applies a server's burst of volume commands. A group that it moves as a whole follows with its
 * level, and takes along the members that the server cannot reach.
 */
export function followServer(scene: Scene, volumes: Changes, reachable: Set<string>): void {
  const changes = new Map(volumes);
  const moved = scene.groups.filter((group) => isWholeMove(group, volumes, reachable));
  for (const group of moved) {
    const commanded = group.members.filter(({ room }) => volumes.has(room));
    const before = group.level;
    const silent = commanded.every(({ room }) => volumes.get(room) === 0);
    group.level = silent ? 0 : levelFor(commanded, volumes);
    for (const member of group.members) {
      delete member.silentRatio;
      if (changes.has(member.room)) continue;
      const level = reachable.has(member.room) ? before : group.level;
      changes.set(member.room, volumeOf(level, member.ratio));
    }
  }
  for (const [id, volume] of changes) {
    const room = scene.rooms.get(id);
    if (room) room.volume = volume;
  }
  reconcile(scene);
}

/** Every reachable member was commanded, but for those already at the end that the rest move to. */
function isWholeMove(group: Group, volumes: Changes, reachable: Set<string>): boolean {
  const now = ({ ratio }: Member): number => volumeOf(group.level, ratio);
  const commanded = group.members.filter(({ room }) => volumes.has(room));
  const step = commanded.reduce(
    (sum, member) => sum + (volumes.get(member.room) ?? 0) - now(member),
    0,
  );
  const leftOut = group.members.filter(({ room }) => reachable.has(room) && !volumes.has(room));
  return commanded.length > 1 && leftOut.every((member) => now(member) === (step > 0 ? 100 : 0));
}

/** Counts every volume that disagrees with a group as a change to that room. */
export function reconcile(scene: Scene): void {
  for (const group of scene.groups) {
    const changes = new Map<string, number>();
    for (const { room, ratio } of group.members) {
      const volume = scene.rooms.get(room)?.volume ?? 0;
      if (volume !== volumeOf(group.level, ratio)) changes.set(room, volume);
    }
    absorb(group, changes);
    revive(group);
  }
}

function revive(group: Group): void {
  const dead = group.members.every(({ ratio }) => volumeOf(100, ratio) === 0);
  if (dead && group.members.length > 0) fallSilent(group);
}

/** The room keeps its volume. */
export function join(group: Group, room: string, volume: number): void {
  if (group.members.length === 0) group.level = volume;
  group.members.push({ room, ratio: group.level === 0 ? 1 : volume / group.level });
  if (group.level === 0) absorb(group, new Map([[room, volume]]));
  revive(group);
}

export function leave(group: Group, room: string): void {
  group.members = group.members.filter((member) => member.room !== room);
  revive(group);
}
