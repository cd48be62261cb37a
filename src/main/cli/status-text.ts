import {
  describeActivity,
  describeBypass,
  describeCard,
  describeDoubt,
  describeFormat,
  describePortAudio,
  splitDefaultOf,
} from "../../shared/describe";
import type { AppState, GroupState, RoomState } from "../../shared/state";

/** Names come from devices and servers, and must not be able to steer a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, "\ufffd");
}

function volumeText(volume: number, muted: boolean): string {
  return `${String(volume).padStart(3)}${muted ? " muted" : ""}`;
}

function roomLine(room: RoomState, nameWidth: number): string {
  const details = [
    describeActivity(room),
    describeFormat(room.streamFormat ?? room.outputFormat),
    room.delayMs > 0 && `delay ${room.delayMs} ms`,
    room.server?.encrypted === false && "not encrypted",
    room.problem,
    describeBypass(room),
    describeCard(room),
  ].filter(Boolean);
  return `${room.name.padEnd(nameWidth)} ${volumeText(room.volume, room.muted)}  ${details.join(", ")}`;
}

function groupLine(group: GroupState, rooms: RoomState[], nameWidth: number): string {
  const names = group.members.map(({ room }) => rooms.find(({ id }) => id === room)?.name);
  const kind = group.kind === "live" ? "The server's group" : "Group";
  const role = group.isDefault ? "; this computer plays here" : "";
  const volume = volumeText(group.level, group.muted);
  return `${group.name.padEnd(nameWidth)} ${volume}  ${kind} of ${names.join(", ") || "no rooms"}${role}`;
}

export function splitDefaultLines(state: AppState): string[] {
  const card = splitDefaultOf(state);
  if (!card) return [];
  return [
    `This computer plays to all of ${card.name} at once, past its rooms' volumes. Choose with "roomtone room play-here ROOM".`,
  ];
}

function advice({ demo, soundServer, network, rooms }: AppState): (string | null)[] {
  const waiting = !demo && network.port !== null && !rooms.some((room) => room.connected);
  return [
    demo ? "This is the demo. Its rooms are on a private sound server, so nothing is heard." : null,
    soundServer.problem ?? describePortAudio(soundServer),
    soundServer.connected && rooms.length === 0 ? "No rooms. Plug in a sound output." : null,
    network.problem,
    rooms.some(({ settings }) => settings.isOffered)
      ? 'Rooms can now have their output\'s own volume, which apps and the volume keys obey too. See "roomtone help one-volume".'
      : null,
    waiting && network.mdns
      ? `Waiting on port ${network.port}. Music Assistant on this network finds the rooms by itself.`
      : null,
    waiting && !network.mdns ? `Waiting on port ${network.port}, without mDNS.` : null,
  ];
}

/** One line for each thing worth saying, so that a change shows as the lines that are new. */
export function statusLines(state: AppState): string[] {
  const { rooms, offRooms, groups } = state;
  const width = Math.max(0, ...[...rooms, ...offRooms, ...groups].map(({ name }) => name.length));
  return [
    ...advice(state).filter((line) => line !== null),
    ...state.notices,
    ...splitDefaultLines(state),
    ...offRooms
      .filter(({ mightBe }) => mightBe.length > 0)
      .map(
        (room) =>
          `${room.name} has been plugged in. ${describeDoubt(room, [...rooms, ...offRooms])} See "roomtone doctor".`,
      ),
    ...[...rooms, ...offRooms].map((room) => roomLine(room, width)),
    ...groups.map((group) => groupLine(group, rooms, width)),
  ].map(printable);
}
