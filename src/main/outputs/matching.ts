// Which stored room each output is.
//
// A whole output is matched by where it was last seen. Its room also has a key, which never
// changes, and the room of a part of it has that key and the part. So pairs follow their card.

import { orElse } from "../base/errors";
import { outputIdOf, type StoredRoom } from "../settings/schema";
import { networkPlaceOf, roomIdOf, type Identity, type Place } from "./identity";

export interface Match {
  room: StoredRoom | undefined;
  /** With no room: the absent rooms that it may be, between which only the user can decide. */
  mightBe: StoredRoom[];
}

type Test = (output: Identity, room: StoredRoom) => boolean;
type PlaceTest = (now: Place, before: Place) => boolean;

/** A room that has not been seen since release 0.1 has only what its other fields give away. */
function placeOf({ output }: StoredRoom): Place | null {
  if (output.seen) return output.seen.place;
  const words = orElse(() => JSON.parse(output.portableIdentity ?? "") as unknown[], null);
  if (!words) return output.key === undefined ? networkPlaceOf(output.sink) : null;
  return { model: String(words[1]), port: "", connector: String(words[2]), pcm: "" };
}

export function hasKey(room: StoredRoom, key: string): boolean {
  return room.output.key === undefined
    ? outputIdOf(room) === roomIdOf(key)
    : room.output.key === key;
}

function byPlace(...tests: PlaceTest[]): Test {
  return ({ place: now }, room) => {
    const before = placeOf(room);
    if (!now?.model || now.model !== before?.model) return false;
    return tests.every((test) => test(now, before));
  };
}

const samePort: PlaceTest = (now, before) => now.port === before.port;
/** The USB socket is the same, and its controller has another PCI address. */
const sameSocket: PlaceTest = (now, before) => {
  const [ours, theirs] = [now, before].map(({ port }) => /(-usb-|\/usb\/).*/.exec(port)?.[0]);
  return ours !== undefined && ours === theirs;
};
/** The likeliest first. Pro Audio and UCM rename a connector, and S/PDIF takes the analogue one's place. */
const SAME_OUTPUT: PlaceTest[] = [
  (now, before) => now.connector === before.connector,
  (now, before) => now.pcm !== "" && now.pcm === before.pcm,
  (...both) => both.every(({ connector }) => /^(analog|iec958|pro-output-0$)/.test(connector)),
];

const isWhereLastSeen: Test = ({ exact, place }, room) => {
  const { seen } = room.output;
  if (!seen) return room.output.key === undefined && hasKey(room, exact);
  // After PCI renumbering, another card can have this one's address.
  const models = [place?.model, seen.place?.model];
  return seen.exact === exact && (models[0] === models[1] || !models.every(Boolean));
};

/** An address alone does not say which computer or speaker is behind it. */
function isAnonymous({ place }: Identity): boolean {
  return place !== null && place.model.includes("*") && !place.model.includes(".local");
}

/** Takes identities of whole outputs. A room is given to one of them at most. */
export function matchWholes(outputs: Identity[], rooms: readonly StoredRoom[]): Match[] {
  const matched = new Map<Identity, StoredRoom>();
  const freeRooms = (): StoredRoom[] =>
    rooms.filter((room) => ![...matched.values()].includes(room));
  const freeOutputs = (): Identity[] => outputs.filter((output) => !matched.has(output));
  /** Pairs off those of which the test holds for each other, and for none of their rivals. */
  const pairOff = (test: Test, rivals = { outputs: freeOutputs(), rooms: freeRooms() }): void => {
    for (const output of freeOutputs()) {
      const [room, another] = rivals.rooms.filter((candidate) => test(output, candidate));
      if (!room || another || !freeRooms().includes(room)) continue;
      if (!rivals.outputs.some((other) => other !== output && test(other, room)))
        matched.set(output, room);
    }
  };

  for (const output of outputs) {
    const room = rooms.find((candidate) => isWhereLastSeen(output, candidate));
    if (room) matched.set(output, room);
  }
  if (matched.size < outputs.length) {
    pairOff((output, room) => byPlace(samePort)(output, room) && hasKey(room, output.exact));
    pairOff(
      (output, room) =>
        room.output.key === undefined && output.formerly.some((key) => hasKey(room, key)),
    );
    for (const same of SAME_OUTPUT) pairOff(byPlace(samePort, same));
    for (const same of SAME_OUTPUT) pairOff(byPlace(sameSocket, same));
    // Anywhere else, a device is known only if it has never had a twin.
    for (const same of SAME_OUTPUT) {
      pairOff((output, room) => !isAnonymous(output) && byPlace(same)(output, room), {
        outputs,
        rooms: [...rooms],
      });
    }
  }
  return outputs.map((output) => {
    const room = matched.get(output);
    const isAlike = (other: StoredRoom): boolean =>
      !other.mightBe && SAME_OUTPUT.some((same) => byPlace(same)(output, other));
    return { room, mightBe: room ? [] : freeRooms().filter(isAlike) };
  });
}

export function keyOfPart(part: Identity, whole: StoredRoom): string {
  return (whole.output.key ?? part.whole) + part.exact.slice(part.whole.length);
}

/** The room of a part of the output that is the room `whole`. */
export function findPart(
  part: Identity,
  whole: StoredRoom,
  rooms: readonly StoredRoom[],
): StoredRoom | undefined {
  const key = keyOfPart(part, whole);
  const found = rooms.find((room) => hasKey(room, key));
  if (found || part.portable === null) return found;
  // Release 0.1 stored no keys, and knew a pair in another port by its card's serial number.
  const hasTwin = rooms.some(
    (room) => room !== whole && room.output.portableIdentity === whole.output.portableIdentity,
  );
  return hasTwin
    ? undefined
    : rooms.find(
        ({ output }) => output.key === undefined && output.portableIdentity === part.portable,
      );
}
