// Cables, profiles and ports.

import type { Card, Sink } from "../../../native/pulse/introspect";
import type { CardState, PairState } from "../../../shared/pairs";
import type { RoomState } from "../../../shared/state";
import { playable, type Facts, type Found } from "./facts";
import { cardOfSinkName, musicProfile, profileForSink } from "./profiles";
import { namesOf } from "./words";

/** A remembered headset that is in a drawer is no fault, until someone asks about it. */
const ABSENT = { severity: "warning", whenAsked: "fault" } as const;

function wrongProfile(
  room: RoomState,
  card: Card,
  wanted: { name: string; description: string },
  why: string,
): Found {
  const active = card.profiles.find(({ name }) => name === card.activeProfile);
  return {
    code: "wrong-profile",
    subject: room.id,
    ...ABSENT,
    rooms: [room],
    cause: `${room.name}'s card is set to "${active?.description ?? "Off"}", ${why}`,
    advice: `Switch it to "${wanted.description}".`,
    remedy: {
      label: `Switch the card to "${wanted.description}"`,
      ...(active?.sinkCount && { caution: "What plays on the card now is interrupted." }),
      server: { kind: "profile", card: card.name, profile: wanted.name },
    },
  };
}

function missingPair(facts: Facts, room: RoomState, split: CardState, pair: PairState): Found {
  const card = cardOfSinkName(split.sink, facts.snapshot?.cards ?? []);
  const [widest] = split.widerProfiles;
  const lacksChannels = pair.channels.some((channel) => !split.channels.includes(channel));
  if (card && widest && lacksChannels) {
    return { ...wrongProfile(room, card, widest, "which lacks its channels"), severity: "fault" };
  }
  return {
    code: "pair-missing",
    subject: room.id,
    severity: pair.problem ? "fault" : "warning",
    rooms: [room],
    cause: `${room.name}'s pair is missing, although ${split.name} is plugged in`,
    advice: pair.problem
      ? `${pair.problem}.`
      : pair.owner === "roomtone"
        ? "Roomtone is making it again."
        : "It was made outside Roomtone. Make it again there, or split the card in Roomtone.",
  };
}

function absence(facts: Facts, room: RoomState): Found {
  const { state, snapshot, downtime } = facts;
  const split = state.cards.find(({ pairs }) => pairs.some((pair) => pair.room === room.id));
  const pair = split?.pairs.find((candidate) => candidate.room === room.id);
  if (split?.present && pair) return missingPair(facts, room, split, pair);

  const sink = split?.sink ?? room.sink;
  const card = cardOfSinkName(sink, snapshot?.cards ?? []);
  const wanted = card && profileForSink(sink, card);
  if (card && wanted && wanted.name !== card.activeProfile) {
    return wrongProfile(room, card, wanted, "which does not have its output");
  }
  const orphan = pair?.owner !== "roomtone" && facts.leftOut.find(({ name }) => name === room.sink);
  const advice = [
    orphan
      ? `${orphan.why}.`
      : card
        ? "Its card is there, so check the cable and that the device at its end is on."
        : `Plug in or switch on ${split?.name ?? room.description}.`,
    "The room comes back by itself.",
    downtime && "A pair that is not kept is there only while Roomtone runs.",
    orphan &&
      "Meanwhile, what other apps play to its sink may come out of the default output. If the sink follows the default output, and the room may play there, switch the room off and on.",
  ];
  return {
    code: "unplugged",
    subject: room.id,
    ...ABSENT,
    rooms: [room],
    cause: `${room.name} is unplugged`,
    advice: advice.filter(Boolean).join(" "),
  };
}

function portFindings(sink: Sink, rooms: RoomState[]): Found[] {
  const active = sink.ports.find(({ name }) => name === sink.activePort);
  if (!active || active.available) return [];
  const better = sink.ports.find(({ available }) => available);
  const cause = `Nothing is plugged into "${active.description}", which plays ${namesOf(rooms)}`;
  const about = { subject: sink.name, rooms, cause };
  if (!better) {
    const hidden = rooms.find(({ jackEmpty }) => jackEmpty);
    const found = { ...about, code: "jack-empty", severity: "warning" } as const;
    if (!hidden)
      return [
        {
          ...found,
          advice: "Plug the speakers in. If they are in and play, the card cannot sense them.",
        },
      ];
    const advice =
      "Servers do not see the room until something is plugged in. If the speakers are in, the card cannot sense them.";
    const remedy = {
      label: `Use ${hidden.name} anyway`,
      app: { kind: "switch-on", id: hidden.id },
    } as const;
    return [{ ...found, advice, remedy }];
  }
  return [
    {
      ...about,
      code: "wrong-port",
      severity: "fault",
      advice: `Plug the speakers in there, or switch to "${better.description}".`,
      remedy: {
        label: `Switch to "${better.description}"`,
        server: { kind: "port", sink: sink.name, port: better.name },
      },
    },
  ];
}

function headsetFindings(card: Card | undefined, rooms: RoomState[]): Found[] {
  const music = card && /^(headset|handsfree)/.test(card.activeProfile ?? "") && musicProfile(card);
  if (!card || !music) return [];
  return rooms.map((room) => ({
    ...wrongProfile(room, card, music, "which sounds like a telephone"),
    whenAsked: "warning",
  }));
}

export function hardwareFindings(facts: Facts): Found[] {
  const { state, snapshot, outputs } = facts;
  if (!snapshot) return [];
  const present = playable(facts);
  return [
    ...state.rooms.filter(({ id }) => !outputs.has(id)).map((room) => absence(facts, room)),
    ...snapshot.sinks.flatMap((sink) => {
      const rooms = present
        .filter(({ output }) => output.route.device.name === sink.name)
        .map(({ room }) => room);
      if (rooms.length === 0) return [];
      const card = snapshot.cards.find(({ index }) => index === sink.card);
      return [...portFindings(sink, rooms), ...headsetFindings(card, rooms)];
    }),
  ];
}
