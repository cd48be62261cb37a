// Whether anything can play in a room, and whether it does.

import type { RoomActivity, RoomState } from "../../../shared/state";
import type { Facts, Found } from "./facts";
import { roomsFedBy } from "./hearing-checks";
import { namesAre, namesOf } from "./words";

function waitingAdvice({ state: { network } }: Facts): string {
  const direct = `give Roomtone the server's address with "roomtone server ADDRESS"`;
  if (!network.mdns) {
    return `Roomtone runs with --no-mdns, so no server finds it unaided. Start it without, or ${direct}.`;
  }
  return `Check that Music Assistant runs on this network with Sendspin on, and that no firewall blocks TCP port ${network.port} or UDP port 5353. Across subnets or containers, ${direct}.`;
}

function firstServerAdvice({ state: { network } }: Facts): string {
  const finding = network.mdns
    ? "If Music Assistant does not list the rooms"
    : "With --no-mdns no server finds the rooms. To use one";
  return `This computer's own sound needs none. ${finding}, give its address with "roomtone server ADDRESS".`;
}

/** For someone who has never had a server, being without one is no fault. */
function localFindings({ state }: Facts, rooms: RoomState[]): Found[] {
  const idle = rooms.filter(
    ({ activity, hearing }) => activity === "waiting" && hearing.sources.length === 0,
  );
  return idle.map((room) => {
    const group = state.groups.find(
      ({ isDefault, members }) => isDefault && members.some((member) => member.room === room.id),
    );
    return {
      code: "nothing-playing",
      subject: room.id,
      severity: "note",
      shows: "only-when-asked",
      rooms: [room],
      cause: `Nothing is being played to ${room.name}`,
      advice: group
        ? `This computer plays there through ${group.name}. Start something in an app.`
        : `Choose "Play this computer here" on it or on one of its groups, or send an app there.`,
    };
  });
}

function networkFindings(facts: Facts, rooms: RoomState[]): Found[] {
  const { serverUrl, problem } = facts.state.network;
  const doing = (activity: RoomActivity): RoomState[] =>
    rooms.filter((room) => room.activity === activity);
  const candidates: Omit<Found, "subject">[] = [
    {
      code: "not-approved",
      severity: "warning",
      whenAsked: "fault",
      rooms: doing("unapproved"),
      cause: `${namesAre(doing("unapproved"))} not approved on the server`,
      advice: `Approve the player in the server's settings, or pair it with the token that "roomtone token ROOM" prints.`,
    },
  ];
  const unconnected = rooms.filter(({ connected }) => !connected);
  if (problem !== null && serverUrl !== null) {
    candidates.push({
      code: "server-unreachable",
      severity: "fault",
      rooms: unconnected,
      cause: problem,
      advice: `Check the address, and that the server runs. "roomtone server none" waits to be found instead.`,
    });
  } else if (problem !== null) {
    candidates.push({
      code: "not-advertised",
      severity: "warning",
      rooms: unconnected,
      cause: problem,
      advice: `Servers cannot find the rooms by themselves. Connect to a network, or dial the server with "roomtone server ADDRESS".`,
    });
  } else {
    candidates.push(
      {
        code: "no-server-seen",
        rooms: doing("waiting"),
        cause: `No server has connected to ${namesOf(doing("waiting"))}`,
        ...(rooms.some(({ hasServer }) => hasServer)
          ? { severity: "warning", advice: waitingAdvice(facts) }
          : { severity: "note", advice: firstServerAdvice(facts) }),
      },
      {
        code: "connecting",
        severity: "note",
        rooms: doing("connecting"),
        cause: `${namesAre(doing("connecting"))} still connecting`,
        advice: "That takes a few seconds.",
      },
    );
  }
  return candidates
    .filter((candidate) => candidate.rooms.length > 0)
    .map((candidate) => ({ ...candidate, subject: "" }));
}

/** These have no fix: whom to let in is for the user to say, where they can see who it is. */
function trustFindings({ state }: Facts, rooms: RoomState[]): Found[] {
  const { servers, olderServersWaiting, callWithoutRoom } = state.trust;
  const found = servers.flatMap(({ id, name, access, connectedRooms, pairedRooms }): Found[] => {
    const barred = rooms.filter(
      (room) =>
        connectedRooms.includes(room.id) &&
        (access === "asking" || (access === "paired-only" && !pairedRooms.includes(room.id))),
    );
    if (barred.length === 0) return [];
    return [
      {
        code: "server-not-allowed",
        subject: id,
        severity: "warning",
        rooms: barred,
        cause: `The server "${name}" is not allowed to play in ${namesOf(barred)}`,
        advice:
          access === "asking"
            ? "If it is yours, allow it in Roomtone's list of servers."
            : "Only paired servers may play. If it is yours, pair it with the room.",
      },
    ];
  });
  if (olderServersWaiting.length > 0) {
    found.push({
      code: "older-server-refused",
      subject: "",
      severity: "warning",
      rooms,
      cause: "A server that cannot encrypt was turned away",
      advice: "If it is yours, update it, or let older servers play in Roomtone's settings.",
    });
  }
  if (callWithoutRoom) {
    const addresses = callWithoutRoom.rooms.map(({ name, url }) => `${url} for ${name}`);
    found.push({
      code: "call-without-room",
      subject: "",
      severity: "warning",
      rooms: rooms.filter(({ id }) => callWithoutRoom.rooms.some((room) => room.id === id)),
      cause: `The server at ${callWithoutRoom.address} dialled this computer, and did not say which room it wants`,
      advice: `Give it an address for each room: ${addresses.join(", ")}. Or have the rooms dial, with "roomtone server ${callWithoutRoom.address}".`,
    });
  }
  return found;
}

function playingFindings(room: RoomState): Found[] {
  const { name, source, server } = room;
  const about = { subject: room.id, rooms: [room] };
  if (source?.kind === "group" && server) {
    return [
      {
        ...about,
        code: "taken-by-group",
        severity: "note",
        whenAsked: "warning",
        cause: `${name} is playing this computer through ${source.name}, and not ${server.name}`,
        advice: `A server's music fades out while this computer plays. Stop the app that plays to ${source.name}, and it comes back.`,
      },
    ];
  }
  if (room.activity !== "ready" || room.hearing.sources.length > 0) return [];
  return [
    {
      ...about,
      code: "nothing-playing",
      severity: "note",
      shows: "only-when-asked",
      cause: `Nothing is being played to ${name}`,
      advice: `Choose it as the player on ${server?.name ?? "the server"}, or play this computer to one of its groups.`,
    },
  ];
}

export function sourceFindings(facts: Facts): Found[] {
  if (facts.downtime) return [];
  const rooms = facts.state.rooms.filter(({ present }) => present);
  // Such a room needs no server, and its input has findings of its own.
  const fed = facts.state.lineIns.flatMap((lineIn) => roomsFedBy(facts, lineIn));
  const isIdleNote = ({ code, rooms: [room] }: Found): boolean =>
    code === "nothing-playing" && room !== undefined && fed.includes(room);
  return [
    ...trustFindings(facts, rooms),
    ...localFindings(
      facts,
      rooms.filter(({ hasServer }) => !hasServer),
    ),
    ...networkFindings(
      facts,
      rooms.filter((room) => room.activity !== "waiting" || room.hasServer || !fed.includes(room)),
    ),
    ...rooms.flatMap(playingFindings),
  ].filter((found) => !isIdleNote(found));
}
