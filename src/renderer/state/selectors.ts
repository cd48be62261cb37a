import { useShallow } from "zustand/react/shallow";
import type { GroupState, NetworkState, RoomState, SoundServerState } from "../../shared/state";
import { useAppState } from "./mirror";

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
