// Rooms, groups and bare outputs, as places where an app can play.

import type { Sink } from "../../../native/pulse/introspect";
import type { Place } from "../../../shared/mixer";
import { UserError } from "../../base/errors";
import type { FeatureDeps } from "../deps";
import { lookUpGroup } from "../groups/volume-commands";
import { isEnabled } from "../rooms/rooms";

export function lookUpTarget({ rooms, groups }: FeatureDeps, reference: string): Place | undefined {
  const group = lookUpGroup(reference, rooms, groups);
  if (group) return { kind: "group", id: group.id, name: group.name };
  const room = rooms.lookUp(reference);
  return room && { kind: "room", id: room.id, name: room.name };
}

export function placeOf({ rooms, groups, groupSinks }: FeatureDeps, sink: Sink): Place {
  const room = rooms.all.find((candidate) => rooms.outputOf(candidate)?.sink.index === sink.index);
  if (room && isEnabled(room)) return { kind: "room", id: room.id, name: room.name };
  const group = groups.saved.find((candidate) => groupSinks.sinkOf(candidate) === sink);
  if (group) return { kind: "group", id: group.id, name: group.name };
  return { kind: "output", id: sink.name, name: sink.description };
}

/** Undefined while the place is absent. */
export function sinkOf(deps: FeatureDeps, { kind, id }: Place): Sink | undefined {
  const { server, rooms, groups, groupSinks } = deps;
  if (kind === "output") return server.snapshot?.sinks.find(({ name }) => name === id);
  if (kind === "room") {
    const room = rooms.lookUp(id);
    return room && rooms.outputOf(room)?.sink;
  }
  const group = groups.saved.find((candidate) => candidate.id === id);
  return group && groupSinks.sinkOf(group);
}

export function findPlace(deps: FeatureDeps, reference: string): Place {
  const target = lookUpTarget(deps, reference);
  if (target?.kind === "group") deps.groups.findSaved(target.id);
  if (target) return target;
  const sink = deps.server.snapshot?.sinks.find(({ name }) => name === reference);
  if (sink) return placeOf(deps, sink);
  throw new UserError(`There is no room, group or output named ${JSON.stringify(reference)}`);
}
