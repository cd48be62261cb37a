// Outputs that are no rooms, or not yet.

import { describeDoubt } from "../../../shared/describe";
import type { RoomState } from "../../../shared/state";
import { shellQuote } from "../../base/shell-quote";
import type { LeftOut } from "../../outputs/output";
import type { Facts, Found } from "./facts";

function leftOutFinding({ name, description, why, expected }: LeftOut): Found {
  return {
    code: "not-a-room",
    subject: name,
    sink: name,
    severity: expected ? "note" : "warning",
    ...(expected && { shows: "only-when-asked" }),
    rooms: [],
    cause: `${description}${description === name ? "" : ` (${name})`} is not a room`,
    advice: `${why}.`,
  };
}

function doubtFinding(room: RoomState, all: RoomState[]): Found {
  const name = shellQuote(room.name);
  return {
    code: "which-room",
    subject: room.id,
    severity: "warning",
    rooms: [room, ...all.filter(({ id }) => room.mightBe.includes(id))],
    cause: `${room.name} is silent until you say which room it is`,
    advice: `${describeDoubt(room, all)} Answer in the window. Or listen with "roomtone tone ${name} 1", and then run "roomtone room identify ${name} ROOM", with "new" for a new room.`,
  };
}

export function sinkFindings({ state, leftOut }: Facts): Found[] {
  const all = [...state.rooms, ...state.offRooms];
  // The absence of a room is explained with that room.
  const strangers = leftOut.filter(({ name }) => !state.rooms.some(({ sink }) => sink === name));
  return [
    ...state.offRooms
      .filter(({ mightBe }) => mightBe.length > 0)
      .map((room) => doubtFinding(room, all)),
    ...strangers.map(leftOutFinding),
  ];
}
