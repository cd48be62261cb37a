// Rooms, groups and bare outputs, as places where an app can play.

import type { Sink } from "../../../native/pulse/introspect";
import type { Place } from "../../../shared/mixer";
import { UserError } from "../../base/errors";
import type { SoundServer } from "../../outputs/sound-server";
import type { StoredRoom } from "../../settings/schema";
import type { GroupSinks } from "../groups/group-sinks";
import { lookUpGroup, type Named } from "../groups/lookup";
import { notFound } from "../rooms/names";
import { isEnabled } from "../rooms/rooms";

export interface PlaceDeps extends Named {
  server: SoundServer;
  groupSinks: GroupSinks;
}

export function lookUpTarget(deps: PlaceDeps, reference: string): Place | undefined {
  const group = lookUpGroup(deps, reference);
  if (group) return { kind: "group", id: group.id, name: group.name };
  const room = deps.rooms.lookUp(reference);
  return room && { kind: "room", id: room.id, name: room.name };
}

export function placeOf({ rooms, groupSinks }: PlaceDeps, sink: Sink): Place {
  const target = groupSinks.targetOf(sink);
  if (target) return { kind: target.kind, id: target.id, name: target.name };
  const room = rooms.onSink(sink.index);
  if (room && isEnabled(room)) return { kind: "room", id: room.id, name: room.name };
  return { kind: "output", id: sink.name, name: sink.description };
}

/** Undefined while the place is absent. */
export function sinkOf({ server, rooms, groupSinks }: PlaceDeps, place: Place): Sink | undefined {
  const { kind, id } = place;
  if (kind === "output") return server.snapshot?.sinks.find(({ name }) => name === id);
  const room = kind === "room" ? rooms.lookUp(id) : undefined;
  const output = room && rooms.outputOf(room);
  if (kind === "room" && !output) return undefined;
  return groupSinks.hasTarget(id) ? groupSinks.sinkOf({ id }) : output?.sink;
}

export function roomsOf({ rooms, groups }: PlaceDeps, { kind, id }: Place): StoredRoom[] {
  const group = kind === "group" ? groups.lookUp(id) : undefined;
  return group ? groups.roomsOf(group) : rooms.all.filter((room) => room.id === id);
}

export function findPlace(deps: PlaceDeps, reference: string): Place {
  const target = lookUpTarget(deps, reference);
  if (target?.kind === "group") deps.groups.findSaved(target.id);
  if (target) return target;
  const sink = deps.server.snapshot?.sinks.find(({ name }) => name === reference);
  if (sink) return placeOf(deps, sink);
  const speaker = deps.speakers.lookUp(reference);
  if (speaker) throw new UserError(`${speaker.name} is a speaker. Apps reach it through a group`);
  throw notFound("room, group or output", reference, deps.rooms.named);
}

export function absent({ kind, name }: Place): UserError {
  return new UserError(`${name} ${kind === "group" ? "has no sink" : "is unplugged"}`);
}
