// Roomtone's own switches and sliders, and what its playback reports.

import { limitOfRoom } from "../../../shared/describe";
import type { GroupState, RoomState } from "../../../shared/state";
import { quietLimitOf } from "../../../shared/timers";
import { isFixed, membersOf, RESTART, type Facts, type Found } from "./facts";
import { startingVolumeOf } from "./loudness";
import { namesOf } from "./words";

function about(room: RoomState): Pick<Found, "subject" | "rooms"> {
  return { subject: room.id, rooms: [room] };
}

function offFinding({ outputs, state }: Facts, room: RoomState): Found {
  const { id, name } = room;
  if (room.activity === "split") {
    const pairs = state.rooms.filter((pair) => outputs.get(pair.id)?.link?.master === room.sink);
    return {
      ...about(room),
      code: "room-split",
      severity: "warning",
      shows: "only-when-asked",
      cause: `${name} is split into pairs, and does not play as one room`,
      advice: `Play to ${namesOf(pairs) || "its pairs"} instead.`,
    };
  }
  return {
    ...about(room),
    code: "room-off",
    severity: "note",
    whenAsked: "warning",
    cause: room.jackEmpty ? `Nothing is plugged into ${name}` : `${name} is switched off`,
    advice: room.jackEmpty
      ? "It becomes a room when something is. If the card cannot sense its plug, switch it on."
      : "No server sees it, and no group plays in it. Switch it on to use it.",
    remedy: { label: `Switch ${name} on`, app: { kind: "switch-on", id } },
  };
}

function groupFindings(group: GroupState, rooms: RoomState[]): Found[] {
  const { id, name } = group;
  const common = { subject: id, severity: "warning", rooms } as const;
  const found: Found[] = [];
  if (group.muted) {
    found.push({
      ...common,
      code: "group-muted",
      cause: `The group ${name} is muted`,
      advice: "Unmute the group, or only the room that you want to hear.",
      remedy: { label: `Unmute ${name}`, app: { kind: "unmute-group", id } },
    });
  }
  const following = rooms.filter((room) => !isFixed(room));
  if (group.level === 0 && following.length > 0) {
    const loudestRatio = Math.max(1, ...group.members.map(({ ratio }) => ratio));
    const volume = Math.max(1, Math.floor(startingVolumeOf(following) / loudestRatio));
    found.push({
      ...common,
      code: "group-zero",
      rooms: following,
      cause: `The group ${name} is turned down to 0`,
      advice: "Turn it up. Its rooms keep their balance.",
      remedy: { label: `Turn ${name} up to ${volume}`, app: { kind: "group-level", id, volume } },
    });
  }
  return found;
}

function sliderFindings(room: RoomState, allGroups: GroupState[]): Found[] {
  const { id, name } = room;
  const groups = allGroups.filter(({ members }) => members.some((member) => member.room === id));
  const found: Found[] = [];
  if (room.muted && !groups.some(({ muted }) => muted)) {
    found.push({
      ...about(room),
      code: "room-muted",
      severity: "warning",
      cause: `${name} is muted`,
      advice: "It was muted in Roomtone, from the server or by the mute key. Unmute it.",
      remedy: { label: `Unmute ${name}`, app: { kind: "unmute-room", id } },
    });
  }
  const limit = limitOfRoom(room);
  if (limit === 0) {
    const until =
      room.quietHours && quietLimitOf(room.quietHours) === 0
        ? ` by its quiet hours, until ${room.quietHours.to}`
        : "";
    const cause = `${name} is limited to a volume of 0${until}`;
    const advice = "Raise the limit in the room's settings.";
    found.push({ ...about(room), code: "room-zero", severity: "warning", cause, advice });
  } else if (room.volume === 0 && !groups.some(({ level }) => level === 0)) {
    const volume = Math.min(startingVolumeOf([room]), limit);
    found.push({
      ...about(room),
      code: "room-zero",
      severity: "warning",
      cause: `${name} is turned down to 0`,
      advice: "Turn it up.",
      remedy: { label: `Turn ${name} up to ${volume}`, app: { kind: "room-volume", id, volume } },
    });
  }
  return found;
}

function playbackFindings({ state }: Facts, room: RoomState): Found[] {
  const { name, problem, problemKind } = room;
  const fault = { ...about(room), severity: "fault" } as const;
  switch (problemKind) {
    case null:
    case "amplifier":
      return [];
    case "stalled":
      return [
        {
          ...fault,
          code: "output-stalled",
          cause: `${name}'s output is not taking sound`,
          advice: `${problem}. Close any program that uses the card directly, or unplug the card and plug it in again.`,
          ...(!state.soundServer.portAudio && { remedy: RESTART }),
        },
      ];
    case "dropouts": {
      const cause = `${name} has dropouts`;
      const advice = `${problem}. Close what keeps this computer busy. If it is idle, try the card in another socket, or at a lower rate.`;
      return [{ ...fault, code: "dropouts", cause, advice }];
    }
    case "damaged": {
      const cause = `The sound that arrives for ${name} is damaged`;
      const advice = `${problem}. Start the music again, or choose another codec for this player on the server.`;
      return [{ ...fault, code: "bad-audio", cause, advice }];
    }
    case "failed":
    case "route": {
      const cause = `${name} cannot play everything that is sent to it`;
      return [
        { ...fault, code: "room-problem", severity: "warning", cause, advice: `${problem}.` },
      ];
    }
  }
}

export function roomFindings(facts: Facts): Found[] {
  const { rooms, offRooms, groups } = facts.state;
  return [
    ...offRooms
      .filter(({ mightBe }) => mightBe.length === 0)
      .map((room) => offFinding(facts, room)),
    ...groups.flatMap((group) => {
      const members = membersOf(facts, group);
      return members.length > 0 ? groupFindings(group, members) : [];
    }),
    ...rooms.flatMap((room) => [
      ...playbackFindings(facts, room),
      // While Roomtone is not running, the output's own volume and mute are the truth.
      ...(facts.downtime && room.settings.volumeControl === "device"
        ? []
        : sliderFindings(room, groups)),
    ]),
  ];
}
