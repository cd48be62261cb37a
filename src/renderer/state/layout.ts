// Rooms and groups in the order that the user gave them.

import { useShallow } from "zustand/react/shallow";
import type { AppState } from "../../shared/state";
import { useAppState } from "./mirror";

export type ListKind = "rooms" | "groups";

/** Those that are pinned, those that are hidden, and the rest. Each is ordered by itself. */
export type Shelf = "pinned" | "plain" | "hidden";

export function shelfOf({ mixer: { layout } }: AppState, id: string): Shelf {
  if (layout.pinned.includes(id)) return "pinned";
  return layout.hidden.includes(id) ? "hidden" : "plain";
}

/** What the layout does not know, as a group that a server has just made, comes first. */
export function idsOn(state: AppState, kind: ListKind, shelves: Shelf[]): string[] {
  const { order } = state.mixer.layout;
  const ids = state[kind].map(({ id }) => id).sort((a, b) => order.indexOf(a) - order.indexOf(b));
  return shelves.flatMap((shelf) => ids.filter((id) => shelfOf(state, id) === shelf));
}

export function useIdsOn(kind: ListKind, ...shelves: Shelf[]): string[] {
  return useAppState(useShallow((state) => idsOn(state, kind, shelves)));
}

export function useShelf(id: string): Shelf {
  return useAppState((state) => shelfOf(state, id));
}
