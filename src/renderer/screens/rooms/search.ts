import { useEffect, useEffectEvent } from "react";
import { useShallow } from "zustand/react/shallow";
import type { AppState } from "../../../shared/state";
import { plain } from "../../../shared/words";
import { idsOn, type ListKind } from "../../state/layout";
import { useAppState } from "../../state/mirror";
import { useView } from "../../state/view";

/** A room is also found by its output, and a group by its rooms. */
function textsOf({ rooms, groups }: AppState, id: string): string[] {
  const room = rooms.find((one) => one.id === id);
  if (room) return [`${room.name} ${room.description}`];
  const group = groups.find((one) => one.id === id);
  const members = rooms.filter((one) => group?.members.some((member) => member.room === one.id));
  return [group?.name ?? "", ...members.map(({ name }) => name)];
}

/** What the list shows. A search also finds what is hidden. */
export function useListedIds(kind: ListKind, query: string): string[] {
  const words = plain(query).split(/\s+/).filter(Boolean);
  const matches = (text: string): boolean => words.every((word) => plain(text).includes(word));
  return useAppState(
    useShallow((state) =>
      words.length === 0
        ? idsOn(state, kind, ["pinned", "plain"])
        : idsOn(state, kind, ["pinned", "plain", "hidden"]).filter((id) =>
            textsOf(state, id).some(matches),
          ),
    ),
  );
}

export function useSearchShortcut(onSearch: () => void): void {
  const search = useEffectEvent(onSearch);
  useEffect(() => {
    const onKeyDown = ({ key, ctrlKey, metaKey }: KeyboardEvent): void => {
      if (key === "f" && (ctrlKey || metaKey) && useView.getState().dialog === null) search();
    };
    window.addEventListener("keydown", onKeyDown);
    return () => window.removeEventListener("keydown", onKeyDown);
  }, []);
}
