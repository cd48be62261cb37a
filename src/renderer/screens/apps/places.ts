import type { Place } from "../../../shared/mixer";
import type { AppState } from "../../../shared/state";
import { idsOn } from "../../state/layout";
import { useSharedState } from "../../state/mirror";
import type { Choice } from "../../ui/Select";

function placesOf(state: AppState): Choice[] {
  const inOrder = <Item extends { id: string }>(ids: string[], items: Item[]): Item[] =>
    ids.flatMap((id) => items.filter((item) => item.id === id));
  const groups = inOrder(idsOn(state, "groups", ["pinned", "plain", "hidden"]), state.groups);
  const rooms = inOrder(idsOn(state, "rooms", ["pinned", "plain", "hidden"]), state.rooms);
  const otherOutputs = state.mixer.outputs.filter(({ id }) =>
    rooms.every((room) => !room.present || room.sink !== id),
  );
  return [
    ...groups
      .filter(({ sink }) => sink !== null)
      .map(({ id, name }) => ({ id, name, note: "Group" })),
    ...rooms.map(({ id, name, present }) =>
      present ? { id, name } : { id, name, note: "Unplugged", isDisabled: true },
    ),
    ...otherOutputs.map(({ id, name }) => ({ id, name, note: "Output" })),
  ];
}

/** Everywhere an app can be sent, and where it is now. */
export function usePlaces(current: Place | null): Choice[] {
  const places = useSharedState(placesOf);
  if (current === null || places.some(({ id }) => id === current.id)) return places;
  return [...places, { id: current.id, name: current.name }];
}
