import type { Louder, LouderAnswer } from "../../../shared/louder";
import type { StoredGroup } from "../../settings/schema";
import { isRoom, type Member } from "../groups/groups";
import { volumeOf } from "../rooms/loudness";
import { isEnabled } from "../rooms/rooms";
import { amplitudeAt } from "../volumes/levels";
import { guarded, isBlast, louderBy } from "./reach";
import type { RouteDeps } from "./routes";

/** "Make all equal". For a script that says nothing of `louder`, only the rooms that are heard count. */
export function equalize(
  { groups, rooms, speakers, server }: RouteDeps,
  group: StoredGroup,
  louder: Louder | undefined,
  isPlaying: (roomId: string) => boolean,
): Promise<LouderAnswer> {
  const isHeard = (room: Member): boolean => {
    if (!isRoom(room)) return speakers.statuses.get(room.id)?.activity === "playing";
    const index = rooms.outputOf(room)?.sink.index;
    return (
      isPlaying(room.id) ||
      (server.snapshot?.sinkInputs.some(({ sink }) => sink === index) ?? false)
    );
  };
  const concerned = groups
    .membersOf(group)
    .filter((room) => !isRoom(room) || (isEnabled(room) && room.volumeControl !== "fixed"))
    .filter((room) => louder !== undefined || isHeard(room))
    .toSorted((a, b) => volumeOf(a) - volumeOf(b));
  const blastedAt = (level: number): Member | undefined =>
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
