import type { Louder, LouderAnswer } from "../../../shared/louder";
import type { StoredGroup, StoredRoom } from "../../settings/schema";
import { amplitudeOf, limitOf, volumeOf } from "../rooms/loudness";
import { isEnabled } from "../rooms/rooms";
import { guarded, isBlast, louderBy } from "./reach";
import type { RouteDeps } from "./routes";

function amplitudeAt(room: StoredRoom, volume: number): number {
  return amplitudeOf(room.volumeControl, Math.min(volume, limitOf(room)), 100);
}

/** "Make all equal". For a script that says nothing of `louder`, only the rooms that are heard count. */
export function equalize(
  { groups, rooms, server }: RouteDeps,
  group: StoredGroup,
  louder: Louder | undefined,
  isPlaying: (roomId: string) => boolean,
): Promise<LouderAnswer> {
  const hasApps = (room: StoredRoom): boolean =>
    server.snapshot?.sinkInputs.some(({ sink }) => sink === rooms.outputOf(room)?.sink.index) ??
    false;
  const concerned = groups
    .roomsOf(group)
    .filter((room) => isEnabled(room) && room.volumeControl !== "fixed")
    .filter((room) => louder !== undefined || isPlaying(room.id) || hasApps(room))
    .toSorted((a, b) => volumeOf(a) - volumeOf(b));
  const blastedAt = (level: number): StoredRoom | undefined =>
    concerned.find((room) => isBlast(amplitudeAt(room, volumeOf(room)), amplitudeAt(room, level)));

  let { level } = group;
  const room = blastedAt(level);
  const how = room && louderBy(amplitudeAt(room, volumeOf(room)), amplitudeAt(room, level));
  const keep = (): string => {
    while (blastedAt(level)) level--;
    return `The rooms are equal at ${level}, so that ${room?.name} gets no blast`;
  };
  const blast = room ? { question: `${room.name} will be ${how}.`, keep } : null;
  return guarded(louder, blast, () => groups.equalize(group, level));
}
