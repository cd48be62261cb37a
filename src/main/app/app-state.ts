import { version } from "../../../package.json";
import type { Hearing, Obstacle } from "../../shared/hearing";
import type { LineInState } from "../../shared/line-in";
import type { AppState, GroupState, RoomState } from "../../shared/state";
import { USUAL_GROUP_LATENCY_MS } from "../audio/contract/group-latency";
import { OFFERED, sharedHearingOf, type Listener, type Source } from "../features/hearing/hearing";
import { isSent } from "../features/line-in/offers";
import { limitOf, type Levelled } from "../features/rooms/loudness";
import { isEnabled } from "../features/rooms/rooms";
import type { StoredGroup } from "../settings/schema";
import { noticesOf } from "../settings/stores";
import { stateOf } from "./features";
import type { Parts } from "./parts";
import { roomState } from "./room-states";

/** What a group's state is made from. */
interface House {
  rooms: RoomState[];
  lineIns: LineInState[];
  /** Every room and speaker, by id. */
  listeners: ReadonlyMap<string, Listener>;
}

/** The server that plays in all of these rooms that a server can reach. */
function serverOver(rooms: RoomState[]): Source[] {
  const reached = rooms.filter(({ connected }) => connected);
  const sources = reached.map(({ hearing }) =>
    hearing.sources.find(({ kind }) => kind === "server"),
  );
  const [first] = sources;
  return first && sources.every((source) => source?.name === first.name) ? [first] : [];
}

function groupHearing(parts: Parts, group: StoredGroup, house: House): Hearing {
  const { id, name } = group;
  const ids = group.members.map(({ room }) => room);
  const sources: Source[] = [
    ...(parts.playback.live[id]?.playing ? [{ kind: "group", id, name } as const] : []),
    ...house.lineIns.flatMap(({ target, hearing }) => (target.id === id ? hearing.sources : [])),
    ...serverOver(house.rooms.filter((room) => ids.includes(room.id))),
  ];
  const offered = (source?: Source): Obstacle | null =>
    source?.kind === "group" && isSent({ ...parts, settings: parts.stores.settings.data }, id)
      ? OFFERED
      : null;
  const members = ids.flatMap((member) => house.listeners.get(member) ?? []);
  return sharedHearingOf(sources, members, offered);
}

function groupState(parts: Parts, group: StoredGroup, house: House): GroupState {
  const saved = parts.groups.saved.includes(group);
  const input = parts.playback.live[group.id];
  const members = group.members.filter((member) =>
    house.rooms.some(({ id }) => id === member.room),
  );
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
    hearing: groupHearing(parts, group, house),
    latencyMs: saved ? (input?.latencyMs ?? USUAL_GROUP_LATENCY_MS) : null,
  };
}

export function appStateOf(parts: Parts): AppState {
  const statesOf = (enabled: boolean): RoomState[] =>
    parts.rooms.listed
      .filter((room) => isEnabled(room) === enabled)
      .map((room) => roomState(parts, room));
  const [rooms, offRooms] = [statesOf(true), statesOf(false)];
  const dialProblem =
    parts.rooms.players.map(({ id }) => parts.bridges.get(id)?.problem).find(Boolean) ?? null;
  const { notices, ...ofFeatures } = stateOf(parts.features);
  const listeners = new Map(
    [...rooms, ...offRooms, ...ofFeatures.speakers].map((one) => [one.id, one]),
  );
  const lineIns = parts.features.lineIns.statesAmong(listeners);
  return {
    version,
    demo: parts.demo,
    soundServer: parts.backend.state(),
    network: parts.network.state(dialProblem),
    rooms,
    offRooms,
    groups: parts.groups.all.map((group) =>
      groupState(parts, group, { rooms, lineIns, listeners }),
    ),
    lineIns,
    ...ofFeatures,
    notices: [...noticesOf(parts.stores), ...parts.backend.notices(), ...notices],
  };
}
