import { useShallow } from "zustand/react/shallow";
import type { SpeakerState } from "../../shared/speakers";
import type { GroupState, NetworkState, RoomState, SoundServerState } from "../../shared/state";
import type { SleepTimerState } from "../../shared/timers";
import { useAppState, useSharedState } from "./mirror";

/** Also finds a room that is switched off. */
export function useRoom(id: string): RoomState | undefined {
  return useAppState(
    ({ rooms, offRooms }) =>
      rooms.find((room) => room.id === id) ?? offRooms.find((room) => room.id === id),
  );
}

export function useGroup(id: string): GroupState | undefined {
  return useAppState((state) => state.groups.find((group) => group.id === id));
}

export function useNetwork(): NetworkState {
  return useAppState((state) => state.network);
}

export function useSoundServer(): SoundServerState {
  return useAppState((state) => state.soundServer);
}

/** False through PortAudio, which has no apps, device volumes, meters or sinks for groups. */
export function useHasMixer(): boolean {
  return useAppState((state) => !state.soundServer.portAudio);
}

/** The servers that rooms are connected to, each once. */
export function useServerNames(): string[] {
  return useAppState(
    useShallow(({ rooms }) => [
      ...new Set(
        rooms.flatMap(({ connected, server }) => (connected && server ? server.name : [])),
      ),
    ]),
  );
}

export function useSpeaker(id: string): SpeakerState | undefined {
  return useAppState((state) => state.speakers.find((speaker) => speaker.id === id));
}

/** The rooms and speakers that a group can have. A change of volume does not redraw for it. */
export function usePossibleMembers(): { id: string; name: string }[] {
  return useSharedState(({ rooms, speakers }) =>
    [...rooms, ...speakers.filter(({ added }) => added)].map(({ id, name }) => ({ id, name })),
  );
}

export function useSleepTimer(target: string): SleepTimerState | undefined {
  return useAppState(({ sleepTimers }) => sleepTimers.find((timer) => timer.target === target));
}
