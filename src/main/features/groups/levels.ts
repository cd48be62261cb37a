// Group arithmetic. After every function here, each member of each group has the volume
// round(level × ratio), clamped to 100, and each group's largest ratio is in the band.

import { balanceOf, isSameOrder, volumesOnTheWayBack, type Balance } from "./saved-balance";

export interface Member {
  room: string;
  ratio: number;
  /** The ratio when the group was last silent, until its slider is next moved. */
  silentRatio?: number;
}

export interface Group {
  level: number;
  members: Member[];
  /** What it had before a server's group slider bent its ratios. Its own slider brings that back. */
  savedBalance?: Balance;
  /** Nobody chose its level, so that follows when another group moves all its rooms. */
  live?: boolean;
}

export interface Scene {
  rooms: ReadonlyMap<string, { volume: number }>;
  groups: readonly Group[];
}

/** New volumes by room. They are not rounded, so one group's move keeps another's balance. */
type Changes = ReadonlyMap<string, number>;

/** With its largest ratio below the band a slider does little, and above it one step is a blast. */
const BAND = { low: 0.8, high: 1.25 };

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

function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}

function largestRatio({ members }: Group): number {
  return Math.max(...members.map(({ ratio }) => ratio));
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
  group.level = 0;
  group.members.forEach((member, index) => {
    member.ratio = largest === 0 ? 1 : (ratios[index] as number) / largest;
    delete member.silentRatio;
  });
}

/** Gives the same volumes at another level. */
function relevel(group: Group, wanted: number): void {
  const level = clamp(wanted, 1, 100);
  for (const member of group.members) {
    const exact = group.level * member.ratio;
    member.ratio = exact > 100 ? exact / level : ratioFor(exact, level);
  }
  group.level = level;
}

/** Moves the level no further than the band asks. No volume changes. */
function keepInBand(group: Group): void {
  const isInBand = (ratio: number): boolean => ratio >= BAND.low && ratio <= BAND.high;
  const largest = largestRatio(group);
  if (group.members.length === 0 || isInBand(largest)) return;
  if (volumeOf(group.level, largest) === 0) return fallSilent(group);
  const loudest = group.level * largest;
  const atEdge =
    largest > BAND.high ? Math.ceil(loudest / BAND.high) : Math.floor(loudest / BAND.low);
  relevel(group, isInBand(loudest / atEdge) ? atEdge : Math.round(loudest));

  // What is left lies within the rounding of the lowest volumes, or is hidden above 100.
  const scale = clamp(largestRatio(group), BAND.low, BAND.high) / largestRatio(group);
  for (const member of group.members) {
    const isUnheard =
      volumeOf(group.level, member.ratio * scale) === volumeOf(group.level, member.ratio);
    member.ratio = Math.min(BAND.high, isUnheard ? member.ratio * scale : member.ratio);
  }
}

/** Makes one group agree with rooms that were changed from outside it. */
function absorb(group: Group, changes: Changes): void {
  const changed = group.members.filter(({ room }) => changes.has(room));
  if (changed.length === 0) return;
  const volumes = changed.map(({ room }) => changes.get(room) ?? 0);
  const others = group.members.filter(({ room }) => !changes.has(room));
  const silent =
    volumes.every((volume) => Math.round(volume) === 0) &&
    others.every(({ ratio }) => volumeOf(group.level, ratio) === 0);
  if (silent) return group.level === 0 ? undefined : fallSilent(group);

  // No ratio can raise a room at level 0. So the level rises, and the other rooms stay silent.
  if (group.level === 0) {
    for (const member of group.members) member.silentRatio = member.ratio;
    for (const member of others) member.ratio = 0;
  }
  if (group.level === 0 || (group.live && others.length === 0)) {
    group.level = Math.round(Math.max(...volumes));
  }
  for (const member of changed) member.ratio = ratioFor(changes.get(member.room) ?? 0, group.level);
  keepInBand(group);
}

function apply(scene: Scene, changes: Changes, agreed: readonly Group[]): void {
  for (const group of scene.groups) {
    if (agreed.includes(group) || !group.members.some(({ room }) => changes.has(room))) continue;
    delete group.savedBalance;
    absorb(group, changes);
  }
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

function takeBalance(group: Group, { level, ratios }: Balance): void {
  group.level = level;
  for (const member of group.members) member.ratio = ratios[member.room] ?? member.ratio;
  delete group.savedBalance;
}

export function moveGroup(scene: Scene, group: Group, level: number): void {
  if (level === group.level) return;
  reshape(scene, group, () => {
    const saved = group.savedBalance;
    const volumes = saved && volumesOnTheWayBack(group, saved, level);
    if (!volumes) return takeBalance(group, { level, ratios: saved?.ratios ?? {} });
    group.level = level;
    for (const member of group.members)
      member.ratio = ratioFor(volumes.get(member.room) ?? 0, level);
  });
  keepInBand(group);
}

/** Rooms that `balance` does not name keep their ratios. */
export function setBalance(scene: Scene, group: Group, balance: Balance): void {
  reshape(scene, group, () => takeBalance(group, balance));
  keepInBand(group);
}

/** Changes rooms on their own. */
export function setVolumes(scene: Scene, volumes: Changes): void {
  const changes = [...volumes].filter(([id, volume]) => scene.rooms.get(id)?.volume !== volume);
  apply(scene, new Map(changes), []);
}

/** As `setVolumes`, for a change that nobody has made by hand: each group reads as its loudest room. */
export function resetVolumes(scene: Scene, volumes: Changes): void {
  const isChanged = ({ room }: Member): boolean =>
    volumes.has(room) && scene.rooms.get(room)?.volume !== volumes.get(room);
  const groups = scene.groups.filter(({ members }) => members.some(isChanged));
  setVolumes(scene, volumes);
  for (const group of groups) {
    if (group.level > 0) relevel(group, volumeOf(group.level, largestRatio(group)));
    keepInBand(group);
  }
}

/**
 * Applies a server's burst of volume commands. A group that it moves as a whole follows with its
 * level, and takes along the members that the server cannot reach.
 */
export function followServer(scene: Scene, volumes: Changes, reachable: Set<string>): void {
  const changes = new Map(volumes);
  const moved = scene.groups.filter((group) => isWholeMove(group, volumes, reachable));
  for (const group of moved) {
    const saved = group.savedBalance ?? balanceOf(group);
    const sent = new Map<string, number>();
    for (const { room, ratio } of group.members) {
      if (volumes.has(room) || reachable.has(room))
        sent.set(room, volumes.get(room) ?? volumeOf(group.level, ratio));
    }
    const level = levelAfterMove(saved, sent);
    takeBalance(group, { ...saved, level });
    const isBent = [...sent].some(
      ([room, volume]) => volume !== volumeOf(level, saved.ratios[room] ?? 0),
    );
    if (isBent && !group.live && isSameOrder(saved, sent)) group.savedBalance = saved;
    for (const member of group.members) {
      delete member.silentRatio;
      if (changes.has(member.room)) continue;
      changes.set(member.room, sent.get(member.room) ?? volumeOf(level, member.ratio));
    }
  }
  const isChanged = ({ room }: Member): boolean =>
    changes.has(room) && changes.get(room) !== scene.rooms.get(room)?.volume;
  for (const group of scene.groups) {
    if (!moved.includes(group) && group.members.some(isChanged)) delete group.savedBalance;
  }
  for (const [id, volume] of changes) {
    const room = scene.rooms.get(id);
    if (room) room.volume = volume;
  }
  reconcile(scene);
}

/** The level at which the loudest of the rooms keeps its ratio, as near as the band allows. */
function levelAfterMove({ ratios }: Balance, volumes: Changes): number {
  const loudest = Math.max(...volumes.values());
  if (loudest === 0) return 0;
  const ratio = Math.max(...Array.from(volumes.keys(), (room) => ratios[room] ?? 0)) || 1;
  const highest = ratio < BAND.low ? 100 : Math.min(100, Math.floor(loudest / BAND.low));
  return clamp(Math.round(loudest / ratio), Math.ceil(loudest / BAND.high), highest);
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
  // A move that is under way may have one room left to move.
  const isSeveral = commanded.length > (group.savedBalance && leftOut.length > 0 ? 0 : 1);
  return isSeveral && leftOut.every((member) => now(member) === (step > 0 ? 100 : 0));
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
    keepInBand(group);
  }
}

/** The room keeps its volume. */
export function join(group: Group, room: string, volume: number): void {
  delete group.savedBalance;
  if (group.members.length === 0) group.level = volume;
  group.members.push({ room, ratio: group.level === 0 ? 1 : volume / group.level });
  if (group.level === 0) absorb(group, new Map([[room, volume]]));
  keepInBand(group);
}

export function leave(group: Group, room: string): void {
  delete group.savedBalance;
  group.members = group.members.filter((member) => member.room !== room);
  keepInBand(group);
}
