// Groups and inputs of which nothing is heard. What ails each room has findings of its own.

import { hears, isSilent, type Obstacle } from "../../../shared/hearing";
import type { LineInState } from "../../../shared/line-in";
import type { GroupState, RoomState } from "../../../shared/state";
import { isTurnedOff } from "../../outputs/sink-volume";
import { membersOf, type Facts, type Found } from "./facts";

function adviceOn({ cause }: Obstacle): string {
  if (cause === "nowhere") return "Give it a room, or play somewhere else.";
  if (cause === "muted") return "Unmute what you want to hear.";
  return "Mend that, or play somewhere else.";
}

function groupFindings(facts: Facts, group: GroupState): Found[] {
  const { id, name, hearing } = group;
  const { obstacle } = hearing;
  const rooms = membersOf(facts, group);
  const isOwnDoing = (group.muted || group.level === 0) && rooms.length > 0;
  if (!obstacle || isOwnDoing || ["offered", "waiting"].includes(obstacle.cause)) return [];
  const isInUse = group.isDefault || isSilent(hearing);
  return [
    {
      code: "group-silent",
      subject: id,
      severity: "warning",
      shows: isInUse ? "not-for-its-rooms" : "only-for-its-subject",
      rooms,
      cause: `Nothing is heard in ${name}: ${obstacle.text}`,
      advice: adviceOn(obstacle),
      ...(obstacle.cause === "muted" && {
        remedy: { label: `Unmute the rooms of ${name}`, app: { kind: "unmute-members", id } },
      }),
    },
  ];
}

/** The rooms that are switched on, of those that it plays to. */
export function roomsFedBy(facts: Facts, { target }: LineInState): RoomState[] {
  const group = facts.state.groups.find(({ id }) => id === target.id);
  return group ? membersOf(facts, group) : facts.state.rooms.filter(({ id }) => id === target.id);
}

function inputFindings(facts: Facts, lineIn: LineInState): Found[] {
  const { input, name, target, hearing } = lineIn;
  const { obstacle } = hearing;
  const about = { subject: input, rooms: roomsFedBy(facts, lineIn) };
  if (hears(hearing, "input") || obstacle?.cause === "offered") return [];
  if (!obstacle) {
    const cause = `${name} plays to ${target.name}, and has no signal`;
    const advice = `Start what is plugged into it. If that plays, check its cable, the input's channels${lineIn.mode === "auto" ? " and its threshold" : ""}.`;
    return [
      { ...about, code: "input-idle", severity: "note", shows: "only-when-asked", cause, advice },
    ];
  }
  if (obstacle.cause !== "input") {
    const cause = `Nothing is heard of ${name}: ${obstacle.text}`;
    const shows = "not-for-its-rooms";
    const advice = adviceOn(obstacle);
    return [{ ...about, code: "input-silent", severity: "warning", shows, cause, advice }];
  }
  const cause = `The input ${obstacle.text}`;
  const source = facts.snapshot?.sources.find((one) => one.name === input);
  if (!source || !isTurnedOff(source)) {
    const advice = `It plays in ${target.name} again by itself, once that is mended.`;
    return [{ ...about, code: "input-silent", severity: "warning", cause, advice }];
  }
  return [
    {
      ...about,
      code: "input-muted",
      severity: "fault",
      cause,
      advice: `${source.muted ? "Unmute it" : "Turn it up"} under Devices, or in the system's mixer.`,
      ...(source.muted && {
        remedy: { label: `Unmute ${name}`, server: { kind: "unmute-input", source: input } },
      }),
    },
  ];
}

export function hearingFindings(facts: Facts): Found[] {
  if (facts.downtime) return [];
  const { groups, lineIns } = facts.state;
  return [
    ...groups.flatMap((group) => groupFindings(facts, group)),
    ...lineIns.flatMap((lineIn) => inputFindings(facts, lineIn)),
  ];
}
