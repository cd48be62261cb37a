// Where on the page each thing that a server plays is shown.

import { useShallow } from "zustand/react/shallow";
import type { NowPlayingState } from "../../../shared/now-playing";
import type { AppState, GroupState } from "../../../shared/state";
import { useAppState } from "../../state/mirror";

function isWorthShowing({ playing, track }: NowPlayingState): boolean {
  return playing || Boolean(track?.title);
}

/** The entry that has every member of the group that a server can reach. */
function entryOver(state: AppState, group: GroupState): NowPlayingState | undefined {
  const reached = state.rooms.filter(
    ({ id, connected }) => connected && group.members.some(({ room }) => room === id),
  );
  return state.nowPlaying.find(
    (entry) =>
      isWorthShowing(entry) &&
      (entry.group === group.id ||
        (reached.length > 0 && reached.every(({ id }) => entry.rooms.includes(id)))),
  );
}

function fillsGroup(entry: NowPlayingState, group: GroupState): boolean {
  const isMember = (id: string): boolean => group.members.some(({ room }) => room === id);
  return entry.group === group.id || entry.rooms.every(isMember);
}

function groupEntry(state: AppState, id: string): [NowPlayingState?, GroupState?] {
  const group = state.groups.find((one) => one.id === id);
  return [group && entryOver(state, group), group];
}

/** The id of the entry that a group's card shows in full: one that plays in just its rooms. */
export function useGroupEntryId(id: string): string | undefined {
  return useAppState((state) => {
    const [entry, group] = groupEntry(state, id);
    return entry && group && fillsGroup(entry, group) ? entry.id : undefined;
  });
}

/** What a server plays in all of a group's rooms, and maybe in others too. */
export function useGroupMusic(id: string): string | undefined {
  return useAppState((state) => {
    const [entry, group] = groupEntry(state, id);
    if (!entry?.playing || !group) return undefined;
    const title = fillsGroup(entry, group) ? null : entry.track?.title;
    return title ? `Playing ${title}` : `Playing from ${entry.serverName}`;
  });
}

/** The id of the entry that a room's row shows: one that has no group to show it. */
export function useRoomEntryId(id: string): string | undefined {
  return useAppState(
    ({ nowPlaying }) =>
      nowPlaying.find(
        (entry) => entry.group === null && entry.rooms[0] === id && isWorthShowing(entry),
      )?.id,
  );
}

/** The user's name for these rooms together, or failing that the server's. */
export function usePlaceName(entryId: string): string {
  return useAppState((state) => {
    const entry = state.nowPlaying.find(({ id }) => id === entryId);
    if (entry === undefined) return "";
    const isHome = (group: GroupState): boolean =>
      group.kind === "saved" && entryOver(state, group) === entry && fillsGroup(entry, group);
    return (state.groups.find(isHome) ?? entry).name;
  });
}

export function useShownEntryIds(): string[] {
  return useAppState(
    useShallow(({ nowPlaying }) => nowPlaying.filter(isWorthShowing).map(({ id }) => id)),
  );
}
