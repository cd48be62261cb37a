// Gives each output its stored room, or a new one, and notes in the room what the output is like now.

import { roomIdOf } from "../../outputs/identity";
import { findPart, hasKey, keyOfPart, matchWholes } from "../../outputs/matching";
import type { Output } from "../../outputs/output";
import { percentOf } from "../../outputs/sink-volume";
import { roomSchema, type Settings, type StoredRoom } from "../../settings/schema";
import { findSame, freeNameFrom } from "./names";
import { settingsDigestOf } from "./passing";
import { listedRooms } from "./retired";

/** 18 dB down, by an output's own volume and by Roomtone's gain. */
const FIRST_VOLUME = { device: 50, app: 25 };

function isWhole({ identity }: Output): boolean {
  return identity.exact === identity.whole;
}

function describe(output: Output, key: string): Omit<StoredRoom["output"], "hasPairs"> {
  const { sink, identity, format } = output;
  const { exact, place, portable } = identity;
  const seen = isWhole(output) && { seen: { exact, place: place && { ...place } } };
  return {
    sink: sink.name,
    description: sink.description,
    portableIdentity: portable,
    format,
    key,
    ...seen,
  };
}

function volumeOfNew({ sink, route }: Output): Partial<StoredRoom> {
  const isPortAudio = route.device.encoding !== undefined;
  if (isPortAudio) return { volumeControl: "app", volume: FIRST_VOLUME.app, muted: false };
  const had = { volume: Math.min(100, percentOf(sink)), muted: sink.muted };
  return { volumeControl: "device", ...had, outputHad: had, firstVolume: FIRST_VOLUME.device };
}

function addRoom(settings: Settings, output: Output, key: string): StoredRoom {
  const { rooms, speakers, groups } = settings;
  const outputId = roomIdOf(key);
  // The room that had this id may have been moved to another output.
  let seed = key;
  while (rooms.some(({ id }) => id === roomIdOf(seed))) seed += "/next";
  const id = roomIdOf(seed);
  const named = [...listedRooms(settings), ...speakers, ...groups];
  const name = output.names.find((candidate) => !findSame(named, candidate)) ?? output.names.at(-1);
  const room = roomSchema.parse({
    id,
    name: freeNameFrom(name ?? "", named, "Room"),
    ...volumeOfNew(output),
    delayMs: 0,
    enabled: null,
    ...(id !== outputId && { outputId }),
    output: {
      ...describe(output, key),
      hasPairs: output.hasPairs,
      ...(output.jackEmpty && { neverPlugged: true }),
    },
  });
  if (output.isVirtual) room.passing = settingsDigestOf(room);
  rooms.push(room);
  return room;
}

/** Another device may have had this one's port first, and so its key. */
function freeKeyFor(exact: string, rooms: readonly StoredRoom[], owner?: StoredRoom): string {
  let key = exact;
  while (rooms.some((room) => room !== owner && hasKey(room, key))) key += "+";
  return key;
}

/** Gives the whole output to a room that exists. Its pairs' rooms follow. */
export function attach(room: StoredRoom, output: Output, rooms: readonly StoredRoom[]): void {
  const { exact, formerly } = output.identity;
  const key =
    room.output.key ??
    [exact, ...formerly].find((one) => hasKey(room, one)) ??
    freeKeyFor(exact, rooms, room);
  Object.assign(room.output, describe(output, key));
}

/** The parts of an output whose room is in question get none until that is settled. */
export function placeOutputs(outputs: Output[], settings: Settings): Map<StoredRoom, Output> {
  const { rooms } = settings;
  const wholes = outputs.filter(isWhole);
  const matches = matchWholes(
    wholes.map(({ identity }) => identity),
    rooms,
  );
  const roomOfWhole = new Map<string, StoredRoom>();
  const placed = new Map<StoredRoom, Output>();

  function placeWhole(output: Output): StoredRoom {
    const { exact } = output.identity;
    const known = roomOfWhole.get(exact);
    if (known) return known;
    const { room: stored, mightBe = [] } = matches[wholes.indexOf(output)] ?? {};
    if (stored) attach(stored, output, rooms);
    const room = stored ?? addRoom(settings, output, freeKeyFor(exact, rooms));
    if (mightBe.length > 0) room.mightBe = mightBe.map(({ id }) => id);
    roomOfWhole.set(exact, room);
    placed.set(room, output);
    return room;
  }

  for (const output of outputs) {
    const wholeOutput = wholes.find(({ identity }) => identity.exact === output.identity.whole);
    const whole = wholeOutput && placeWhole(wholeOutput);
    if (!whole || whole.mightBe || output === wholeOutput) continue;
    const key = keyOfPart(output.identity, whole);
    const room = findPart(output.identity, whole, rooms) ?? addRoom(settings, output, key);
    Object.assign(room.output, describe(output, key));
    placed.set(room, output);
  }
  return placed;
}
