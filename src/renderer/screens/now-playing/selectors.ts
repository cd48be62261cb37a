// What servers play, and in which of the user's groups.

import { useShallow } from "zustand/react/shallow";
import { hears } from "../../../shared/hearing";
import type { NowPlayingState } from "../../../shared/now-playing";
import type { AppState, GroupState } from "../../../shared/state";
import { useAppState } from "../../state/mirror";

function isWorthShowing({ playing, paused, track }: NowPlayingState): boolean {
  return playing || paused || Boolean(track?.title);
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

/** What a server plays in all of a group's rooms, and maybe in others too. */
export function useGroupMusic(id: string): string | undefined {
  return useAppState((state) => {
    const group = state.groups.find((one) => one.id === id);
    const entry = group && entryOver(state, group);
    if (!group || !entry?.playing || !hears(group.hearing, "server")) return undefined;
    const title = entry.track?.title;
    return title ? `Playing ${title}` : `Playing from ${entry.serverName}`;
  });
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
