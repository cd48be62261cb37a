// State in plain words, the same in the window and in the terminal.

import type { OutputFormat, StreamFormat } from "./formats";
import { describeSilence, isSilent, type Hearing, type Obstacle, type SentSource } from "./hearing";
import type { CardState } from "./pairs";
import { waitsToBeTaken, type SpeakerState } from "./speakers";
import type { AppState, GroupState, RoomState, SoundServerState } from "./state";
import { quietLimitOf } from "./timers";

const CODEC_NAMES = { flac: "FLAC", pcm: "PCM", opus: "Opus" };

export function describeFormat(format: OutputFormat | StreamFormat): string {
  const rate = `${format.sampleRate / 1000} kHz`;
  if (!("codec" in format)) return `${rate} ${format.bitDepth}-bit`;
  const depth = format.codec === "opus" ? "" : ` ${format.bitDepth}-bit`;
  return `${CODEC_NAMES[format.codec]} ${rate}${depth}`;
}

export function describePortAudio({ portAudio }: SoundServerState): string | null {
  if (!portAudio) return null;
  return `Rooms play through PortAudio, on ${portAudio.hostApi}. Apps, device volumes and playing this computer to a group need PulseAudio or PipeWire.`;
}

export function listOf(names: string[]): string {
  return new Intl.ListFormat("en-GB").format(names);
}

/** What keeps the room's slider from telling the whole truth, if anything does. */
export function describeBypass({ apps }: RoomState): string | null {
  const names = apps.filter(({ obeys }) => !obeys).map(({ name }) => name);
  if (names.length === 0) return null;
  return `${listOf(names)} ${names.length === 1 ? "goes" : "go"} round this room's volume`;
}

export function describeCard({ card }: RoomState): string | null {
  if (!card) return null;
  return card.muted ? "Its card is muted" : `Its card is turned down to ${card.volume}%`;
}

/** The split card that is the default output, and so plays this computer in all its rooms at once. */
export function splitDefaultOf({ cards, mixer: { playsHere } }: AppState): CardState | undefined {
  return cards.find(
    ({ sink, pairs }) => pairs.length > 0 && playsHere?.kind === "output" && playsHere.id === sink,
  );
}

/** The highest volume that a room can have just now. */
export function limitOfRoom({ settings, quietHours }: RoomState): number {
  const ceiling = settings.volumeControl === "device" ? settings.deviceCeiling : null;
  return Math.min(settings.maxVolume, ceiling ?? 100, quietLimitOf(quietHours));
}

function describeSource({ kind, id, name }: SentSource, placeId: string): string {
  if (kind === "server") return `from ${name}`;
  if (kind !== "group") return name;
  return id === placeId ? "this computer" : `this computer through ${name}`;
}

/** "Playing from Music Assistant", "Silent: Kitchen is muted". Null while nothing is sent there. */
export function describeHearing({ id, hearing }: { id: string; hearing: Hearing }): string | null {
  const heard = hearing.sources.filter((source) => source.heard);
  if (heard.length === 0) return describeSilence(hearing);
  if (heard[0]?.kind === "announcement") return "Playing an announcement";
  // A room's own sink has only the apps that are named.
  const hasApps = heard.some(({ kind }) => kind === "app");
  const words = heard
    .filter((source) => !(hasApps && source.id === id))
    .map((source) => describeSource(source, id));
  const isPlain = heard.every(({ kind }) => kind !== "server" && kind !== "group");
  return `Playing ${isPlain ? listOf(words) : words.join(", and ")}`;
}

/** Why a group is silent, if it is in use or has been muted. The default output says so before anything plays. */
export function shownObstacleOf(group: GroupState): Obstacle | null {
  const { hearing, isDefault } = group;
  return isDefault || isSilent(hearing) || hasMutedMembers(group) ? hearing.obstacle : null;
}

/** The group is not muted itself, and only `group/unmute` brings its sound back. */
export function hasMutedMembers({ muted, hearing }: GroupState): boolean {
  return !muted && hearing.obstacle?.cause === "muted";
}

export function describeActivity(room: RoomState): string {
  const server = room.server?.name ?? "the server";
  if (room.mightBe.length > 0) return "Silent until you say which room it is";
  if (room.jackEmpty) return "Nothing is plugged in";
  if (room.warmingUp) return "Waiting for its amplifier";
  const isFree = ["waiting", "connecting", "unapproved", "ready", "playing"].includes(
    room.activity,
  );
  const heard = isFree ? describeHearing(room) : null;
  if (heard !== null) return heard;
  switch (room.activity) {
    case "off":
      return "Switched off";
    case "split":
      return "Split into pairs";
    case "no-sound-server":
      return "No sound server";
    case "unplugged":
      return "Unplugged";
    case "waiting":
      return room.hasServer ? "Waiting for a server" : "Idle";
    case "connecting":
      return `Connecting to ${server}`;
    case "unapproved":
      return `Waiting for approval on ${server}`;
    case "ready":
    case "playing":
      return `Connected to ${server}`;
  }
}

/** "Is this Kitchen or Study?" */
export function describeDoubt({ mightBe }: RoomState, rooms: RoomState[]): string {
  const names = rooms.filter(({ id }) => mightBe.includes(id)).map(({ name }) => name);
  return `Is this ${new Intl.ListFormat("en-GB", { type: "disjunction" }).format(names)}?`;
}

/** Those that are left out of sound that the user has sent to them, until they are taken. */
export function wantedSpeakers({ speakers, groups, lineIns }: AppState): SpeakerState[] {
  const fed = lineIns.flatMap(({ hearing, target }) =>
    hearing.sources.length > 0 ? target.id : [],
  );
  const ids = groups
    .filter(({ id, isDefault, playing }) => isDefault || playing || fed.includes(id))
    .flatMap((group) => group.speakers.map(({ speaker }) => speaker));
  return speakers.filter((one) => waitsToBeTaken(one) && [...fed, ...ids].includes(one.id));
}

/** Those of its rooms, and then those of its speakers. */
export function memberIdsOf({ members, speakers }: GroupState): string[] {
  return [...members.map(({ room }) => room), ...speakers.map(({ speaker }) => speaker)];
}
