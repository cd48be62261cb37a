import type { AppState, RoomState } from "../../../shared/state";

export type TrayIcon = "idle" | "playing" | "muted" | "trouble";

export interface TrayStatus {
  icon: TrayIcon;
  /** Holds no name and no server's text, because some panels read a tooltip as markup. */
  text: string;
}

export function areAllMuted(rooms: RoomState[]): boolean {
  return rooms.length > 0 && rooms.every(({ muted }) => muted);
}

function count(rooms: RoomState[]): string {
  return rooms.length === 1 ? "1 room" : `${rooms.length} rooms`;
}

function isGoneRound({ apps, sink, card }: RoomState, { mixer }: AppState): boolean {
  const isOutputMuted = card?.muted || mixer.outputs.some(({ id, muted }) => id === sink && muted);
  return !isOutputMuted && apps.some(({ obeys }) => !obeys);
}

/** An unplugged room is no trouble: headphones and docks come and go all day. */
export function trayStatus(state: AppState): TrayStatus {
  const { rooms } = state;
  const playing = rooms.filter(({ activity, apps }) => activity === "playing" || apps.length > 0);
  const heard = playing.filter((room) => !room.muted || isGoneRound(room, state));
  const troubled = rooms.filter(({ present, problem }) => present && problem !== null);
  if (!state.soundServer.connected) return { icon: "trouble", text: "No sound server" };
  if (troubled.length > 0) return { icon: "trouble", text: `A problem in ${count(troubled)}` };
  if (heard.length > 0) return { icon: "playing", text: `Playing in ${count(heard)}` };
  if (playing.length > 0 || areAllMuted(rooms)) return { icon: "muted", text: "Muted" };
  if (state.network.problem !== null) return { icon: "trouble", text: "A network problem" };
  return { icon: "idle", text: "Nothing is playing" };
}
