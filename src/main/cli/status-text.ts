import { describeAmplifier, type AmplifierState } from "../../shared/amplifiers";
import {
  describeActivity,
  describeBypass,
  describeCard,
  describeDoubt,
  describeFormat,
  describeHearing,
  describePortAudio,
  hasMutedMembers,
  memberIdsOf,
  shownObstacleOf,
  splitDefaultOf,
} from "../../shared/describe";
import { isFlat } from "../../shared/eq-response";
import { fullDelayMs } from "../../shared/fields";
import { describeObstacle } from "../../shared/hearing";
import { describeLineIn, describeOffer } from "../../shared/line-in";
import { describeMqtt } from "../../shared/mqtt";
import { describeRefusal, describeSpeaker, type SpeakerState } from "../../shared/speakers";
import type { AppState, GroupState, RoomState } from "../../shared/state";
import { describeSleepTimer } from "../../shared/timers";
import { shellQuote } from "../base/shell-quote";

/** Names come from devices and servers, and must not be able to steer a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, "\ufffd");
}

export function printNotes({ notes }: { notes: string[] }): void {
  for (const note of notes) console.error(printable(note));
}

function volumeText(volume: number, muted: boolean): string {
  return `${String(volume).padStart(3)}${muted ? " muted" : ""}`;
}

function tuningOf(member: RoomState | SpeakerState): (string | false)[] {
  return [
    fullDelayMs(member) !== 0 && `delay ${fullDelayMs(member)} ms`,
    !isFlat(member.eq) && "EQ",
    member.quietHours?.active === true && `quiet until ${member.quietHours.to}`,
  ];
}

function roomLine(room: RoomState, nameWidth: number): string {
  const details = [
    describeActivity(room),
    describeFormat(room.streamFormat ?? room.outputFormat),
    ...tuningOf(room),
    room.server?.encrypted === false && "not encrypted",
    room.problem,
    describeBypass(room),
    describeCard(room),
  ].filter(Boolean);
  return `${room.name.padEnd(nameWidth)} ${volumeText(room.volume, room.muted)}  ${details.join(", ")}`;
}

export function speakerLine(speaker: SpeakerState, nameWidth: number): string {
  const details = [
    `Speaker: ${describeSpeaker(speaker)}`,
    speaker.streamFormat && describeFormat(speaker.streamFormat),
    ...tuningOf(speaker),
    speaker.encrypted === false && "not encrypted",
    speaker.paired && "paired",
    speaker.problem,
  ].filter(Boolean);
  return `${speaker.name.padEnd(nameWidth)} ${volumeText(speaker.volume, speaker.muted)}  ${details.join(", ")}`;
}

export function lineInLines({ lineIns, offers }: AppState): string[] {
  return [
    ...lineIns.map((lineIn) => `${lineIn.name}: ${describeLineIn(lineIn)}`),
    ...offers.map((offer) => `${offer.name}: ${describeOffer(offer)}`),
  ];
}

export function amplifierLine(amplifier: AmplifierState): string {
  return `Amplifier ${amplifier.name}: ${describeAmplifier(amplifier)}`;
}

export function sleepLines({ sleepTimers }: AppState): string[] {
  return sleepTimers.map((timer) => `${timer.name}: ${describeSleepTimer(timer)}`);
}

function groupLine(group: GroupState, { rooms, speakers }: AppState, nameWidth: number): string {
  const names = memberIdsOf(group).map(
    (id) => [...rooms, ...speakers].find((one) => one.id === id)?.name,
  );
  const latency = group.speakers.length > 0 ? `; ${group.latencyMs} ms latency` : "";
  const kind = group.kind === "live" ? "The server's group" : "Group";
  const role = group.isDefault ? "; this computer plays here" : "";
  const volume = volumeText(group.level, group.muted);
  const obstacle = shownObstacleOf(group);
  const activity = obstacle ? describeObstacle(obstacle) : describeHearing(group);
  const wayBack = hasMutedMembers(group) && `See "roomtone group unmute ${shellQuote(group.name)}"`;
  const sentences = [activity, wayBack].flatMap((text) => (text ? `. ${text}` : [])).join("");
  return `${group.name.padEnd(nameWidth)} ${volume}  ${kind} of ${names.join(", ") || "no rooms"}${latency}${role}${sentences}`;
}

export function splitDefaultLines(state: AppState): string[] {
  const card = splitDefaultOf(state);
  if (!card) return [];
  return [
    `This computer plays to all of ${card.name} at once, past its rooms' volumes. Choose with "roomtone room play-here ROOM".`,
  ];
}

function callLines({ trust: { callWithoutRoom } }: AppState): string[] {
  if (!callWithoutRoom) return [];
  return [
    `The server at ${callWithoutRoom.address} dialled this computer. Give it an address for each room:`,
    ...callWithoutRoom.rooms.map(({ name, url }) => `  ${url}  ${name}`),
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
  const speakers = state.speakers.filter(({ added }) => added);
  const width = Math.max(
    0,
    ...[...rooms, ...offRooms, ...speakers, ...groups].map(({ name }) => name.length),
  );
  return [
    ...advice(state).filter((line) => line !== null),
    ...state.notices,
    ...callLines(state),
    ...splitDefaultLines(state),
    ...offRooms
      .filter(({ mightBe }) => mightBe.length > 0)
      .map(
        (room) =>
          `${room.name} has been plugged in. ${describeDoubt(room, [...rooms, ...offRooms])} See "roomtone doctor".`,
      ),
    ...[...rooms, ...offRooms].map((room) => roomLine(room, width)),
    ...speakers.map((speaker) => speakerLine(speaker, width)),
    ...state.speakerPort.refused.map(describeRefusal),
    ...groups.map((group) => groupLine(group, state, width)),
    ...lineInLines(state),
    ...sleepLines(state),
    ...state.amplifiers.map(amplifierLine),
    ...(state.mqtt ? [`MQTT: ${describeMqtt(state.mqtt)}`] : []),
  ].map(printable);
}
