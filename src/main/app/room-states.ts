// Each room's part of the published state.

import type { RoomProblem, RoomSource, RoomState } from "../../shared/state";
import type { PlayingSource } from "../audio/contract/playback";
import {
  ANNOUNCEMENT,
  TEST_SOUND,
  type RoomEvidence,
  type Source,
} from "../features/hearing/hearing";
import { mixerEvidenceOf } from "../features/hearing/sink-evidence";
import { sourceNamed } from "../features/line-in/inputs";
import { hasServer, roomStateOf } from "../features/rooms/room-state";
import { isOffered } from "../features/volumes/controls";
import { isTurnedOff, percentOf } from "../outputs/sink-volume";
import type { Credentials } from "../sendspin/contract";
import { clientIdOf } from "../sendspin/crypto/credentials";
import type { StoredRoom } from "../settings/schema";
import type { Parts } from "./parts";

const FEEDBACK = "Its sound leads back into a group, so groups do not play this computer here";
const DROPPED =
  "PipeWire silences the AUX channels of a card that also has named ones. Use the card's Pro Audio profile";

/** Deriving a public key takes longer than all the rest of the state. */
const clientIds = new WeakMap<Credentials, string>();

function cachedClientId(credentials: Credentials): string {
  const clientId = clientIds.get(credentials) ?? clientIdOf(credentials);
  clientIds.set(credentials, clientId);
  return clientId;
}

/** Empty for one that has just gone. */
function named(
  { groups, rooms, bridges, server }: Parts,
  roomId: string,
  source: PlayingSource,
): (Source & RoomSource)[] {
  const { kind } = source;
  if (source.kind === "server") {
    const name = bridges.get(roomId)?.server?.name;
    return name === undefined ? [] : [{ kind, id: null, name }];
  }
  if (kind === "group") {
    const target = groups.lookUp(source.id) ?? rooms.lookUp(source.id);
    return target ? [{ kind, id: target.id, name: target.name }] : [];
  }
  const input = sourceNamed(server.snapshot, source.id);
  return input ? [{ kind, id: input.name, name: input.description }] : [];
}

function turnedDownCardOf({ rooms, server }: Parts, room: StoredRoom): RoomState["card"] {
  const link = rooms.outputOf(room)?.link;
  const master = link?.splits && server.snapshot?.sinks.find(({ name }) => name === link.master);
  if (!master || (!master.muted && percentOf(master) >= 100)) return null;
  return { sink: master.name, volume: percentOf(master), muted: master.muted };
}

function evidenceOf(
  { rooms, server, playback, features, deviceVolumes }: Parts,
  room: StoredRoom,
  playing: Source[],
  mutedBelow: StoredRoom | undefined,
): RoomEvidence {
  const { roomSettings, announcements, calibration, amplifiers } = features;
  const output = rooms.outputOf(room);
  const status = playback.rooms[room.id];
  const isTested = roomSettings.clickTrack.playsIn(room.id) || calibration.probeFor(room) !== null;
  const sources = isTested ? [TEST_SOUND] : playing;
  return {
    sources: announcements.configFor(room) ? [ANNOUNCEMENT, ...sources] : sources,
    isStarved: status?.isStarved ?? false,
    mutedInputs: server.snapshot?.sources.filter(isTurnedOff).map(({ name }) => name) ?? [],
    isFailing: status?.isOutputFailing || status?.problem?.kind === "failed",
    isDropped: output?.dropped === "all",
    mixer: mutedBelow
      ? `${room.name} plays through ${mutedBelow.name}, which is muted`
      : output
        ? mixerEvidenceOf(rooms, server.snapshot, {
            name: room.name,
            output,
            ownsVolume: deviceVolumes.isOutputs(room),
          })
        : null,
    amplifier: amplifiers.whyUnpowered(room),
  };
}

/** The first thing that keeps the room from playing properly. */
function problemOf(
  { rooms, groups, feedingGroups, playback, features }: Parts,
  room: StoredRoom,
  mutedBelow: StoredRoom | undefined,
): RoomProblem | null {
  const output = rooms.outputOf(room);
  const loops =
    output !== undefined &&
    feedingGroups.has(output.route.device.name) &&
    groups.saved.some(({ members }) => members.some((member) => member.room === room.id));
  if (loops) return { kind: "route", text: FEEDBACK };
  if (output && output.dropped !== "none") return { kind: "route", text: DROPPED };
  const played = playback.rooms[room.id]?.problem;
  if (played) return played;
  if (mutedBelow)
    return { kind: "route", text: `It plays through ${mutedBelow.name}, which is muted` };
  const text = features.amplifiers.troubleOf(room.id);
  return text === null ? null : { kind: "amplifier", text };
}

export function roomState(parts: Parts, room: StoredRoom): RoomState {
  const { rooms, deviceVolumes, gains } = parts;
  const { roomSettings, announcements, calibration, amplifiers } = parts.features;
  const mutedBelow = gains.roomsBelow(room).find(({ muted }) => muted);
  const reported = parts.playback.rooms[room.id]?.sources ?? [];
  const playing = reported.flatMap((source) => named(parts, room.id, source));
  const [main] = playing;
  // A server's music fades out under a sound that lasts, which then comes first.
  const audible = playing.filter((source) => source === main || source.kind !== "server");
  return roomStateOf(room, {
    output: rooms.outputOf(room),
    soundServerConnected: parts.backend.state().connected,
    clientId: cachedClientId(rooms.credentialsOf(room)),
    bridge: parts.bridges.get(room.id),
    source: main ? { kind: main.kind, name: main.name } : null,
    evidence: evidenceOf(parts, room, audible, mutedBelow),
    announcing: announcements.configFor(room) !== null,
    aboutToPlay: announcements.hasAnyFor(room) || calibration.probeFor(room) !== null,
    warmingUp: amplifiers.isWarmingUp(room.id),
    volumeControlNotice: deviceVolumes.noticeFor(room),
    isOffered: isOffered(parts, room),
    apps: parts.features.mixer.appsIn(room),
    card: turnedDownCardOf(parts, room),
    hasServer:
      parts.network.state(null).serverUrl !== null || hasServer(parts.stores.settings.data),
    clicking: roomSettings.clickTrack.playsIn(room.id),
    problem: problemOf(parts, room, mutedBelow),
  });
}
