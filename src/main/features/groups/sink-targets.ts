// What Roomtone keeps a sink for: each saved group, and a room whose output would not hold an app to
// the room's volume. The sound that apps play to such a sink is played as a group's is.

import { digest } from "../../base/digest";
import type { Controlled } from "../../outputs/sink-controls";
import { GROUP_SINK_PREFIX } from "../../outputs/sink-names";
import type { StoredGroup, StoredRoom } from "../../settings/schema";
import type { StoredSpeaker } from "../../settings/speakers";
import { volumeOf } from "../rooms/loudness";
import type { Groups } from "./groups";

export interface SinkTarget {
  kind: "group" | "room";
  id: string;
  name: string;
  /** As other mixers show its sink. */
  description: string;
  rooms: StoredRoom[];
  speakers: StoredSpeaker[];
  controls: Pick<Controlled, "volume" | "muted" | "setVolume" | "setMuted">;
}

/** A sink's description is fixed for life, so a renamed group needs a sink of another name. */
export function sinkNameOf({ id, name }: SinkTarget): string {
  const words =
    name
      .normalize("NFKD")
      .toLowerCase()
      .replace(/\p{M}/gu, "")
      .match(/[a-z\d]+/g) ?? [];
  return GROUP_SINK_PREFIX + [...words, digest(id + name)].join("_");
}

export function groupTarget(groups: Groups, group: StoredGroup): SinkTarget {
  const { id, name } = group;
  const controls: SinkTarget["controls"] = {
    volume: () => group.level,
    muted: () => group.muted,
    setVolume: (level) => groups.setLevel(group, level),
    setMuted: (muted) => groups.setMuted(group, muted),
  };
  return {
    kind: "group",
    id,
    name,
    description: name,
    rooms: groups.roomsOf(group),
    speakers: groups.speakersOf(group),
    controls,
  };
}

export function roomTarget(groups: Groups, room: StoredRoom): SinkTarget {
  const { id, name } = room;
  const controls: SinkTarget["controls"] = {
    volume: () => volumeOf(room),
    muted: () => room.muted,
    setVolume: (volume) => {
      if (room.volumeControl !== "fixed") groups.setRoomVolume(room, volume);
    },
    setMuted: (muted) => groups.setRoomMuted(id, muted),
  };
  return {
    kind: "room",
    id,
    name,
    description: `${name} (Roomtone)`,
    rooms: [room],
    speakers: [],
    controls,
  };
}
