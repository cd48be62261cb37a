// What a change would do to a card's pairs. Every refusal that needs no I/O is made here.

import {
  pairWarning,
  type CardState,
  type PairChange,
  type PairState,
  type PlannedPair,
} from "../../../shared/pairs";
import { UserError } from "../../base/errors";
import { channelKey, resolveChannels } from "../../outputs/channels";
import { findSame, requireFreeName } from "../rooms/names";

interface Named {
  id: string;
  name: string;
}

export interface PlanContext {
  /** The rooms and groups whose names are taken. */
  named: readonly Named[];
  /** The room that these channels of the card are, or have been. */
  roomOf(channels: string[]): Named | undefined;
  sinkNameOf(channels: string[]): string;
  /** A name that none of `others` has, nor any room or group. */
  defaultName(channels: string[], others: readonly Named[]): string;
}

type Apply = Extract<PairChange, { type: "pair/apply" }>;

function planned(pair: PairState, change: Partial<PlannedPair>): PlannedPair {
  const { name, sink, channels, kept } = { ...pair, ...change };
  const same = name === pair.name && kept === pair.kept && channels[0] === pair.channels[0];
  return { action: change.action ?? (same ? "none" : "update"), name, sink, channels, kept };
}

function ownPairs(card: CardState): PairState[] {
  return card.pairs.filter(({ owner }) => owner === "roomtone");
}

function inUse(channel: string | undefined, pair: PairState): UserError {
  const whose = pair.owner === "other" ? ", which Roomtone did not make" : "";
  return new UserError(`${channel} is already in the pair "${pair.name}"${whose}`);
}

function requestsOf(card: CardState, change: Apply): NonNullable<Apply["pairs"]> {
  if (change.pairs) return change.pairs;
  if (card.channels.length <= 2 && card.pairs.length === 0) {
    const wider = card.widerProfiles[0];
    const advice = wider
      ? `Switch it to the profile ${wider.name} first`
      : "Each can still be a mono pair of its own";
    throw new UserError(`${card.name} has no more than two channels. ${advice}`);
  }
  const own = ownPairs(card).filter(({ channels }) =>
    channels.every((channel) => card.channels.includes(channel)),
  );
  return [...own, ...card.proposed].map(({ channels }) => ({ channels }));
}

function planApply(card: CardState, change: Apply, context: PlanContext): PlannedPair[] {
  if (!card.present) throw new UserError(`${card.name} is unplugged`);
  const requests = requestsOf(card, change).map(({ channels: texts, name }) => {
    const channels = resolveChannels(texts, card);
    const room = context.roomOf(channels);
    return { channels, name, room };
  });
  const all = requests.flatMap(({ channels }) => channels);
  const doubled = all.find((channel, index) => all.indexOf(channel) !== index);
  if (doubled) throw new UserError(`${doubled} cannot be in two pairs`);

  // Rooms that are named here let go of their old names, so that two can trade them.
  const taken = context.named.filter(
    ({ id }) => !requests.some(({ name, room }) => name !== undefined && room?.id === id),
  );
  const given = requests.flatMap(({ name }) => (name === undefined ? [] : [{ id: "", name }]));

  const pairs = requests.map(({ channels, name, room }): PlannedPair => {
    const overlapping = card.pairs.filter((pair) =>
      pair.channels.some((channel) => channels.includes(channel)),
    );
    const existing = overlapping.find(
      (pair) => pair.owner === "roomtone" && channelKey(pair.channels) === channelKey(channels),
    );
    const [rival] = overlapping;
    if (rival && !existing) {
      const shared = channels.find((channel) => rival.channels.includes(channel));
      throw inUse(shared, rival);
    }
    if (existing) {
      const wanted = { channels, name: name ?? existing.name };
      if (change.update === false && planned(existing, wanted).action !== "none") {
        throw inUse(channels[0], existing);
      }
      return planned(existing, { ...wanted, kept: change.keep ?? existing.kept });
    }
    const former = room && !findSame(given, room.name) ? room.name : undefined;
    const chosen = name ?? former ?? context.defaultName(channels, given);
    if (name === undefined) given.push({ id: "", name: chosen });
    const sink = context.sinkNameOf(channels);
    return { action: "create", name: chosen, sink, channels, kept: change.keep ?? false };
  });
  for (const { name } of requests) {
    if (name === undefined) continue;
    requireFreeName(name, taken);
    taken.push({ id: "", name });
  }
  return pairs;
}

/** A removal names its pair by sink name. */
export function planPairs(
  card: CardState,
  change: PairChange,
  context: PlanContext,
): PlannedPair[] {
  const own = ownPairs(card);
  const removal = (pair: PairState): PlannedPair =>
    planned(pair, { action: "remove", kept: false });
  if (change.type === "pair/apply") return planApply(card, change, context);
  if (change.type === "pair/unsplit") return own.map(removal);
  if (change.type === "pair/remove") {
    const pair = own.find(({ sink }) => sink === change.room);
    if (pair) return [removal(pair)];
    const name = card.pairs.find(({ sink }) => sink === change.room)?.name ?? change.room;
    throw new UserError(`Roomtone did not make the pair "${name}", and leaves it alone`);
  }
  if (change.keep && own.length === 0) {
    throw new UserError(`${card.name} has no pairs of Roomtone's to keep`);
  }
  return own.map((pair) => planned(pair, { kept: change.keep }));
}

/** `playing` holds the sinks that apps play to. */
export function warningsFor(
  card: CardState,
  change: PairChange,
  pairs: readonly PlannedPair[],
  playing: ReadonlySet<string>,
): string[] {
  const stay = change.type === "pair/unsplit" ? card.pairs.filter((p) => p.owner === "other") : [];
  return [
    ...pairs.flatMap(({ action, name, sink, channels }) => {
      const warning = action === "create" ? pairWarning(channels) : null;
      if (warning) return `${name}: ${warning}`;
      if (action !== "remove" || !playing.has(sink)) return [];
      return `What apps play to ${name} moves to the default output`;
    }),
    ...stay.map(({ name }) => `${name} stays, since Roomtone did not make it`),
  ];
}
