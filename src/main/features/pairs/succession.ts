// When a card is split, its rooms take its place: in its groups, and at its loudness.

import { setTimeout as delay } from "node:timers/promises";
import { UserError } from "../../base/errors";
import { appInputsOf } from "../../outputs/far-sides";
import { percentOf, volumesAt } from "../../outputs/sink-volume";
import type { StoredRoom } from "../../settings/schema";
import { amplitudeOf, cubed, firstVolumeOf, volumeFor, volumeOf } from "../rooms/loudness";
import { isEnabled } from "../rooms/rooms";
import type { PairDeps } from "./deps";

/** By then, what was written at the rooms' former gains has been played or taken back. */
const WRITTEN_AHEAD_MS = 400;

function isGrouped({ groups }: PairDeps, { id }: StoredRoom): boolean {
  return groups.saved.some(({ members }) => members.some(({ room }) => room === id));
}

/** The same loudspeakers are on the same amplifiers, and near the same sleepers. */
function inherit({ settings }: PairDeps, former: StoredRoom[], heirs: StoredRoom[]): void {
  for (const amplifier of settings.amplifiers) {
    if (!former.some(({ id }) => amplifier.rooms.includes(id))) continue;
    amplifier.rooms = [...new Set([...amplifier.rooms, ...heirs.map(({ id }) => id)])];
  }
  const hours = former.find(({ quietHours }) => quietHours)?.quietHours;
  if (hours) for (const heir of heirs) heir.quietHours ??= hours;
}

export async function afterSplit(
  deps: PairDeps,
  whole: StoredRoom,
  made: StoredRoom[],
): Promise<void> {
  const { rooms, groups } = deps;
  inherit(deps, [whole], made);
  if (!isGrouped(deps, whole)) return;
  const master = rooms.outputOf(whole)?.sink;
  const percent = master ? percentOf(master) : 100;
  const former = firstVolumeOf(whole);
  const amplitude = amplitudeOf(whole.volumeControl, former, percent) / cubed(percent) || 0;
  const asBefore = (room: StoredRoom): number => volumeFor(room.volumeControl, amplitude, 100);
  groups.resetVolumes(new Map(made.map((room) => [room, asBefore(room)])));
  const canRaise = whole.volumeControl === "device" && obstacleToRaising(deps, whole) === null;
  if (canRaise) lowerPairs(deps, whole);
  for (const room of made) {
    if (canRaise || room.volume <= (room.firstVolume ?? 100)) delete room.firstVolume;
    groups.setRoomMuted(room.id, whole.muted);
    const most = amplitudeOf(whole.volumeControl, whole.maxVolume, 100);
    if (canRaise || whole.volumeControl !== "device")
      room.maxVolume = Math.min(room.maxVolume, volumeFor(room.volumeControl, most, 100));
  }
  for (const group of groups.saved.filter((one) => groups.roomsOf(one).includes(whole))) {
    groups.add(group, made);
    groups.remove(group, [whole.id]);
  }
  if (!canRaise || !master) return;
  await openMaster(deps, whole);
  if (whole.muted) await deps.server.operations.setSinkMute(master.name, false);
}

export function afterUnsplit(deps: PairDeps, whole: StoredRoom, removed: StoredRoom[]): void {
  inherit(deps, removed, [whole]);
  const grouped = removed.filter((room) => isGrouped(deps, room));
  if (grouped.length === 0 || whole.enabled === false) return;
  const master = deps.rooms.outputOf(whole)?.sink;
  const percent = master ? percentOf(master) : 100;
  const loudest = Math.max(
    ...grouped.map((room) => amplitudeOf(room.volumeControl, volumeOf(room), 100)),
  );
  const volume = volumeFor(whole.volumeControl, loudest * cubed(percent), percent);
  deps.groups.setRoomVolume(whole, volume);
  // The pairs' rooms stay members, switched off, so that splitting again brings back their balance.
  for (const group of deps.groups.saved) {
    if (grouped.some((room) => deps.groups.roomsOf(group).includes(room)))
      deps.groups.add(group, [whole]);
  }
}

/** Turns a split card up to 100% and its rooms down by as much, so that their sliders tell all. */
export async function raiseCard(deps: PairDeps, whole: StoredRoom): Promise<void> {
  const obstacle = obstacleToRaising(deps, whole);
  if (obstacle) throw new UserError(obstacle);
  lowerPairs(deps, whole);
  await openMaster(deps, whole);
}

function pairsOf({ rooms }: PairDeps, whole: StoredRoom): StoredRoom[] {
  return rooms.all.filter((room) => rooms.outputOf(room)?.link?.master === whole.output.sink);
}

function obstacleToRaising(deps: PairDeps, whole: StoredRoom): string | null {
  const { snapshot } = deps.server;
  const master = deps.rooms.outputOf(whole)?.sink;
  if (!master || !snapshot) return `${whole.name} is unplugged`;
  if (!whole.output.hasPairs) return `${whole.name} is not split`;
  if (whole.deviceCeiling !== null) return `${whole.name} has a ceiling, which holds it down`;
  const pairs = pairsOf(deps, whole);
  const fixed = pairs.find((room) => room.volumeControl === "fixed" && isEnabled(room));
  if (fixed) return `${fixed.name} has a fixed volume, and would get louder`;
  const unguarded = [
    whole,
    ...pairs.filter((room) => room.volumeControl !== "device" || !isEnabled(room)),
  ];
  const open = unguarded.flatMap((room) => deps.rooms.outputOf(room)?.sink ?? []);
  const isUsed = open.some(
    ({ name, index }) =>
      name === snapshot.defaultSink || appInputsOf(snapshot).some(({ sink }) => sink === index),
  );
  return isUsed
    ? `This computer plays straight to ${whole.name}, and would get louder. Play it in a room first`
    : null;
}

function lowerPairs(deps: PairDeps, whole: StoredRoom): void {
  const master = deps.rooms.outputOf(whole)?.sink;
  const percent = Math.min(100, master ? percentOf(master) : 100);
  const same = ({ volumeControl }: StoredRoom, volume: number): number =>
    volumeFor(volumeControl, amplitudeOf(volumeControl, volume, 100) * cubed(percent), 100);
  const pairs = pairsOf(deps, whole);
  deps.groups.resetVolumes(new Map(pairs.map((room) => [room, same(room, volumeOf(room))])));
  for (const room of pairs) if (room.maxVolume < 100) room.maxVolume = same(room, room.maxVolume);
  for (const room of pairs) if (room.volume <= (room.firstVolume ?? 0)) delete room.firstVolume;
}

async function openMaster(deps: PairDeps, whole: StoredRoom): Promise<void> {
  const { rooms, server, gains, groupSinks } = deps;
  const master = rooms.outputOf(whole)?.sink;
  const [first] = pairsOf(deps, whole).filter(isEnabled);
  if (!master || !first) return;
  // At full volume, the card is no place for this computer's sound to go back to.
  groupSinks.defaultOutput.replaceFormer(master.name, first.output.sink);
  deps.onChange();
  await gains.landed();
  await delay(WRITTEN_AHEAD_MS);
  await server.operations.setSinkVolume(master.name, volumesAt(100, master));
  await server.refresh();
}
