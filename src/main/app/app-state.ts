import { version } from "../../../package.json";
import type { AppState, GroupState, RoomSource, RoomState } from "../../shared/state";
import { USUAL_GROUP_LATENCY_MS } from "../audio/contract/group-latency";
import { liveIdOf } from "../features/line-in/inputs";
import { limitOf, type Levelled } from "../features/rooms/loudness";
import { hasServer, roomStateOf } from "../features/rooms/room-state";
import { isEnabled } from "../features/rooms/rooms";
import { isOffered } from "../features/volumes/controls";
import { percentOf } from "../outputs/sink-volume";
import type { Credentials } from "../sendspin/contract";
import { clientIdOf } from "../sendspin/crypto/credentials";
import type { StoredGroup, StoredRoom } from "../settings/schema";
import { noticesOf } from "../settings/stores";
import { stateOf } from "./features";
import type { Parts } from "./parts";

const FEEDBACK = "Its sound leads back into a group, so groups do not play this computer here";

/** Deriving a public key takes longer than all the rest of the state. */
const clientIds = new WeakMap<Credentials, string>();

function cachedClientId(credentials: Credentials): string {
  const clientId = clientIds.get(credentials) ?? clientIdOf(credentials);
  clientIds.set(credentials, clientId);
  return clientId;
}

function sourceOf(
  { playback, groups, rooms, bridges, server }: Parts,
  roomId: string,
): RoomSource | null {
  const [main] = playback.rooms[roomId]?.sources ?? [];
  if (!main) return null;
  let name: string | undefined;
  if (main.kind === "server") name = bridges.get(roomId)?.server?.name;
  else if (main.kind === "group") name = (groups.lookUp(main.id) ?? rooms.lookUp(main.id))?.name;
  else
    name = server.snapshot?.sources.find(
      (source) => liveIdOf(source.name) === main.id,
    )?.description;
  return name === undefined ? null : { kind: main.kind, name };
}

function turnedDownCardOf({ rooms, server }: Parts, room: StoredRoom): RoomState["card"] {
  const link = rooms.outputOf(room)?.link;
  const master = link?.splits && server.snapshot?.sinks.find(({ name }) => name === link.master);
  if (!master || (!master.muted && percentOf(master) >= 100)) return null;
  return { sink: master.name, volume: percentOf(master), muted: master.muted };
}

function roomState(parts: Parts, room: StoredRoom): RoomState {
  const { rooms, groups, deviceVolumes, gains } = parts;
  const { roomSettings, announcements, calibration, amplifiers } = parts.features;
  const output = rooms.outputOf(room);
  const loops =
    output !== undefined &&
    parts.feedingGroups.has(output.route.device.name) &&
    groups.saved.some(({ members }) => members.some((member) => member.room === room.id));
  const mutedBelow = gains.roomsBelow(room).find(({ muted }) => muted);
  const held = mutedBelow && `It plays through ${mutedBelow.name}, which is muted`;
  return roomStateOf(room, {
    output,
    soundServerConnected: parts.backend.state().connected,
    clientId: cachedClientId(rooms.credentialsOf(room)),
    bridge: parts.bridges.get(room.id),
    source: sourceOf(parts, room.id),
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
    problem: loops
      ? FEEDBACK
      : (parts.playback.rooms[room.id]?.problem ?? held ?? amplifiers.troubleOf(room.id)),
  });
}

function groupState(parts: Parts, group: StoredGroup, rooms: RoomState[]): GroupState {
  const saved = parts.groups.saved.includes(group);
  const input = parts.playback.live[group.id];
  const members = group.members.filter((member) => rooms.some(({ id }) => id === member.room));
  const isClamped = (ratio: number, member: Levelled): boolean =>
    Math.round(group.level * ratio) > limitOf(member);
  return {
    id: group.id,
    name: group.name,
    kind: saved ? "saved" : "live",
    sink: (saved && parts.groupSinks.sinkOf(group)?.name) || null,
    level: group.level,
    muted: group.muted,
    members: members.map(({ room, ratio }) => ({
      room,
      ratio,
      clamped: isClamped(ratio, parts.rooms.find(room)),
    })),
    speakers: group.members.flatMap(({ room, ratio }) => {
      const speaker = parts.speakers.all.find(({ id }) => id === room);
      return speaker ? { speaker: room, ratio, clamped: isClamped(ratio, speaker) } : [];
    }),
    isDefault: saved && parts.groupSinks.isDefault(group),
    playing: input?.playing ?? false,
    latencyMs: saved ? (input?.latencyMs ?? USUAL_GROUP_LATENCY_MS) : null,
  };
}

export function appStateOf(parts: Parts): AppState {
  const statesOf = (enabled: boolean): RoomState[] =>
    parts.rooms.all
      .filter((room) => isEnabled(room) === enabled)
      .map((room) => roomState(parts, room));
  const rooms = statesOf(true);
  const dialProblem =
    parts.rooms.players.map(({ id }) => parts.bridges.get(id)?.problem).find(Boolean) ?? null;
  const { notices, ...ofFeatures } = stateOf(parts.features);
  return {
    version,
    demo: parts.demo,
    soundServer: parts.backend.state(),
    network: parts.network.state(dialProblem),
    rooms,
    offRooms: statesOf(false),
    groups: parts.groups.all.map((group) => groupState(parts, group, rooms)),
    ...ofFeatures,
    notices: [...noticesOf(parts.stores), ...parts.backend.notices(), ...notices],
  };
}
