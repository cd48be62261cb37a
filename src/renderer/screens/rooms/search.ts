import { useEffect, useEffectEvent } from "react";
import { useShallow } from "zustand/react/shallow";
import { memberIdsOf } from "../../../shared/describe";
import type { AppState } from "../../../shared/state";
import { plain } from "../../../shared/words";
import { idsOn, type ListKind } from "../../state/layout";
import { useAppState } from "../../state/mirror";
import { useView } from "../../state/view";

/** A room is also found by its output, and a group by its rooms. */
function textsOf({ rooms, speakers, groups }: AppState, id: string): string[] {
  const room = rooms.find((one) => one.id === id);
  if (room) return [`${room.name} ${room.description}`];
  const group = groups.find((one) => one.id === id);
  const ids = group ? memberIdsOf(group) : [];
  const members = [...rooms, ...speakers].filter((one) => ids.includes(one.id));
  return [group?.name ?? "", ...members.map(({ name }) => name)];
}

function matcherOf(query: string): (text: string) => boolean {
  const words = plain(query).split(/\s+/);
  return (text) => words.every((word) => plain(text).includes(word));
}

export function useListedSpeakerIds(query: string): string[] {
  const matches = matcherOf(query);
  return useAppState(
    useShallow(({ speakers }) =>
      speakers.flatMap(({ id, name, added }) => (added && matches(name) ? id : [])),
    ),
  );
}

/** What the list shows. A search also finds what is hidden. */
export function useListedIds(kind: ListKind, query: string): string[] {
  const matches = matcherOf(query);
  return useAppState(
    useShallow((state) =>
      query.trim() === ""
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
