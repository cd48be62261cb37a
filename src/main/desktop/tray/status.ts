import { isSilent, type ObstacleCause } from "../../../shared/hearing";
import type { AppState } from "../../../shared/state";
import { count } from "../../../shared/words";

export type TrayIcon = "idle" | "playing" | "muted" | "trouble" | "sending";

export interface TrayStatus {
  icon: TrayIcon;
  /** Holds no name and no server's text, because some panels read a tooltip as markup. */
  text: string;
}

const MUTES: ObstacleCause[] = ["muted", "zero", "mixer"];

export function areAllMuted(rooms: { muted: boolean }[]): boolean {
  return rooms.length > 0 && rooms.every(({ muted }) => muted);
}

/** An unplugged room is no trouble, until sound is sent there: headphones come and go all day. */
export function trayStatus(state: AppState): TrayStatus {
  const { rooms, speakers, groups, lineIns } = state;
  const troubled = rooms.filter(({ present, problem }) => present && problem !== null);
  const [inRooms = 0, onSpeakers = 0] = [rooms, speakers].map(
    (members) => members.filter(({ hearing }) => hearing.heard).length,
  );
  const places = [
    ...(inRooms > 0 ? [`in ${count(inRooms, "room")}`] : []),
    ...(onSpeakers > 0 ? [`on ${count(onSpeakers, "speaker")}`] : []),
  ];
  const causes = [...rooms, ...speakers, ...groups, ...lineIns].flatMap(({ hearing }) =>
    isSilent(hearing) ? (hearing.obstacle?.cause ?? []) : [],
  );
  // Above all else, since it may be a microphone.
  if (state.offers.some(({ activity }) => activity === "sending"))
    return { icon: "sending", text: "Sending sound to a server" };
  if (!state.soundServer.connected) return { icon: "trouble", text: "No sound server" };
  if (troubled.length > 0)
    return { icon: "trouble", text: `A problem in ${count(troubled.length, "room")}` };
  if (places.length > 0) return { icon: "playing", text: `Playing ${places.join(" and ")}` };
  if (causes.some((cause) => MUTES.includes(cause)) || areAllMuted(rooms))
    return { icon: "muted", text: "Muted" };
  if (causes.some((cause) => cause !== "waiting"))
    return { icon: "trouble", text: "Sound plays, and nothing is heard" };
  if (state.network.problem !== null) return { icon: "trouble", text: "A network problem" };
  return { icon: "idle", text: "Nothing is playing" };
}
