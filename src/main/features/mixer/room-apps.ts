import type { RoomApp } from "../../../shared/state";
import type { StoredRoom } from "../../settings/schema";
import type { FeatureDeps } from "../deps";
import { isAppSilenced } from "../hearing/sink-evidence";
import type { AppStream } from "./app-streams";

/** Of `streams`, the apps that play to a room, other than through a group. */
export function appsIn(deps: FeatureDeps, streams: AppStream[], room: StoredRoom): RoomApp[] {
  const { rooms, groupSinks, deviceVolumes, server } = deps;
  const output = rooms.outputOf(room);
  if (!output) return [];
  const { index } = output.sink;
  const master = server.snapshot?.sinks.find(({ name }) => name === output.link?.master);
  const apps = new Map<string, RoomApp>();
  for (const { name, input } of streams) {
    if (input.corked || input.sink === null) continue;
    const passes = [input.sink, ...rooms.sinksBehind(input.sink)].includes(index);
    const isOnCard = output.link?.splits === true && input.sink === master?.index;
    const isSent = input.sink === groupSinks.sinkOf(room)?.index;
    if (!passes && !isOnCard && !isSent) continue;
    const obeys = isSent || (passes && deviceVolumes.isOutputs(room));
    // What holds for an app holds for all of its streams.
    const others = apps.get(name);
    apps.set(name, {
      name,
      obeys: obeys && others?.obeys !== false,
      throughRoomtone: isSent && others?.throughRoomtone !== false,
      silenced: isAppSilenced(rooms, input) && others?.silenced !== false,
    });
  }
  return [...apps.values()];
}
