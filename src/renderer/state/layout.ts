// Rooms and groups in the order that the user gave them, and what is folded away.

import { useShallow } from "zustand/react/shallow";
import { memberIdsOf } from "../../shared/describe";
import type { AppState, GroupState } from "../../shared/state";
import { send } from "./commands";
import { useAppState } from "./mirror";

export type ListKind = "rooms" | "groups";

/** Those that are pinned, those that are hidden, and the rest. Each is ordered by itself. */
export type Shelf = "pinned" | "plain" | "hidden";

export function shelfOf({ mixer: { layout } }: AppState, id: string): Shelf {
  if (layout.pinned.includes(id)) return "pinned";
  return layout.hidden.includes(id) ? "hidden" : "plain";
}

/** A live group needs no card of its own beside a saved one of the same rooms. */
function isStoodInFor(state: AppState, group: GroupState): boolean {
  const roomsOf = (one: GroupState): string => String(memberIdsOf(one).sort());
  const isTwin = (other: GroupState): boolean =>
    other.kind === "saved" &&
    shelfOf(state, other.id) !== "hidden" &&
    roomsOf(other) === roomsOf(group);
  // Muted, it must stay within reach.
  return group.kind === "live" && !group.muted && state.groups.some(isTwin);
}

export function idsOn(state: AppState, kind: ListKind, shelves: Shelf[]): string[] {
  const items =
    kind === "rooms" ? state.rooms : state.groups.filter((group) => !isStoodInFor(state, group));
  const listed = new Set(items.map(({ id }) => id));
  const ids = state.mixer.layout.order.filter((id) => listed.has(id));
  return shelves.flatMap((shelf) => ids.filter((id) => shelfOf(state, id) === shelf));
}

export function useIdsOn(kind: ListKind, ...shelves: Shelf[]): string[] {
  return useAppState(useShallow((state) => idsOn(state, kind, shelves)));
}

export function useShelf(id: string): Shelf {
  return useAppState((state) => shelfOf(state, id));
}

/** Whether a fold is open, as the user last left it. */
export function useFold(fold: string, byDefault: boolean): [boolean, (open: boolean) => void] {
  const isOpen = useAppState(({ mixer }) => mixer.layout.folds[fold] ?? byDefault);
  return [isOpen, (open) => send({ type: "mixer/layout/fold", fold, open })];
}
