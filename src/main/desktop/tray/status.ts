import type { AppState, RoomState } from "../../../shared/state";
import { count } from "../../../shared/words";

export type TrayIcon = "idle" | "playing" | "muted" | "trouble" | "sending";

export interface TrayStatus {
  icon: TrayIcon;
  /** Holds no name and no server's text, because some panels read a tooltip as markup. */
  text: string;
}

export function areAllMuted(rooms: { muted: boolean }[]): boolean {
  return rooms.length > 0 && rooms.every(({ muted }) => muted);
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
  const speakers = state.speakers.filter(({ activity }) => activity === "playing");
  const places = [
    ...(heard.length > 0 ? [`in ${count(heard.length, "room")}`] : []),
    ...(speakers.some(({ muted }) => !muted)
      ? [`on ${count(speakers.filter(({ muted }) => !muted).length, "speaker")}`]
      : []),
  ];
  // Above all else, since it may be a microphone.
  if (state.offers.some(({ activity }) => activity === "sending"))
    return { icon: "sending", text: "Sending sound to a server" };
  if (!state.soundServer.connected) return { icon: "trouble", text: "No sound server" };
  if (troubled.length > 0)
    return { icon: "trouble", text: `A problem in ${count(troubled.length, "room")}` };
  if (places.length > 0) return { icon: "playing", text: `Playing ${places.join(" and ")}` };
  if (playing.length + speakers.length > 0 || areAllMuted(rooms))
    return { icon: "muted", text: "Muted" };
  if (state.network.problem !== null) return { icon: "trouble", text: "A network problem" };
  return { icon: "idle", text: "Nothing is playing" };
}
