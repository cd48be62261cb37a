// The room of a removed pair is kept out of sight, so that making that pair again brings back its
// settings and its key. Meanwhile its name is free.

import type { Settings, StoredRoom } from "../../settings/schema";
import { freeNameFrom } from "./names";

export function listedRooms({ rooms, cards: { retiredRooms } }: Settings): StoredRoom[] {
  return retiredRooms.length === 0 ? rooms : rooms.filter(({ id }) => !retiredRooms.includes(id));
}

export function retire({ cards }: Settings, room: StoredRoom): void {
  if (cards.retiredRooms.includes(room.id)) return;
  cards.retiredRooms.push(room.id);
  if (room.enabled === false) (cards.retiredWhileOff ??= []).push(room.id);
  room.enabled = false;
}

/** For a room that is back, or is being forgotten. */
export function endRetirement({ cards }: Settings, room: StoredRoom): void {
  cards.retiredRooms = cards.retiredRooms.filter((id) => id !== room.id);
  cards.retiredWhileOff &&= cards.retiredWhileOff.filter((id) => id !== room.id);
}

/** Call for a room that has an output. It does nothing to one that is not retired. */
export function revive(settings: Settings, room: StoredRoom): void {
  const { cards, speakers, groups } = settings;
  if (!cards.retiredRooms.includes(room.id)) return;
  room.name = freeNameFrom(room.name, [...listedRooms(settings), ...speakers, ...groups], "Room");
  if (!cards.retiredWhileOff?.includes(room.id)) room.enabled = null;
  endRetirement(settings, room);
}
