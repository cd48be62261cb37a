// A card's channels: which it has, what people call them, and how they usually pair up.

import type { Sink } from "../../native/pulse/introspect";
import { shortChannelLabel } from "../../shared/pairs";
import { UserError } from "../base/errors";

/** How many channels libpulse shows of a sink, and how many AUX positions it has names for. */
const PULSE_CHANNELS = 32;

const USUAL_PAIRS = [
  ["front-left", "front-right"],
  ["rear-left", "rear-right"],
  ["front-center", "lfe"],
  ["side-left", "side-right"],
  ["front-left-of-center", "front-right-of-center"],
  ["top-front-left", "top-front-right"],
  ["top-rear-left", "top-rear-right"],
];

const NICKNAMES = new Map([
  ["left", "front-left"],
  ["right", "front-right"],
  ["center", "front-center"],
  ["sub", "lfe"],
  ["subwoofer", "lfe"],
]);

export function isAux(channel: string): boolean {
  return channel.startsWith("aux");
}

export function isBeyondPulse(channel: string): boolean {
  return Number(/^aux(\d+)$/.exec(channel)?.[1]) >= PULSE_CHANNELS;
}

/** PipeWire lists in a property the channels that libpulse leaves out. */
export function channelsOf({ channels, properties }: Sink): string[] {
  const positions = properties["audio.position"]?.toLowerCase().match(/\w+/g) ?? [];
  return [...channels, ...positions.slice(PULSE_CHANNELS).filter(isBeyondPulse)];
}

/** Sound is routed by position, so one that a card has twice cannot be played alone. */
function isUnique(channel: string, all: readonly string[]): boolean {
  return all.indexOf(channel) === all.lastIndexOf(channel);
}

export function hasChannels(all: readonly string[], wanted: readonly string[]): boolean {
  return wanted.every((channel) => all.includes(channel) && isUnique(channel, all));
}

interface Channelled {
  name: string;
  channels: readonly string[];
}

function indexOfChannel(text: string, { name, channels }: Channelled): number {
  const word = text
    .trim()
    .toLowerCase()
    .replace("centre", "center")
    .replace(/[\s_]+/g, "-")
    .replace("aux-", "aux");
  const index = /^\d+$/.test(word)
    ? Number(word) - 1
    : channels.findIndex((own) =>
        [own, shortChannelLabel(own).toLowerCase()].includes(NICKNAMES.get(word) ?? word),
      );
  if (channels[index] === undefined) {
    const list = channels.join(", ");
    throw new UserError(`${name} has no channel ${JSON.stringify(text)}. It has ${list}`);
  }
  return index;
}

/** Takes positions, their short forms, or numbers from 1, and gives indexes. */
export function indexesOfChannels(texts: readonly string[], card: Channelled): number[] {
  const indexes = texts.map((text) => indexOfChannel(text, card));
  const [first = 0, second] = indexes;
  if (first === second) {
    throw new UserError(`${card.channels[first]} is named twice. For mono, name it once`);
  }
  return indexes;
}

/** The same, and gives positions. */
export function resolveChannels(texts: readonly string[], card: Channelled): string[] {
  const channels = indexesOfChannels(texts, card).flatMap((index) => card.channels[index] ?? []);
  const shared = channels.find((channel) => !isUnique(channel, card.channels));
  if (shared !== undefined) {
    throw new UserError(
      `${card.name} has several channels named ${shared}, so none can play alone`,
    );
  }
  return channels;
}

/** Every channel that is not taken: with its usual partner if that is free too, or else as mono. */
export function proposePairs(all: readonly string[], taken: readonly string[]): string[][] {
  const aux = all.filter(isAux);
  const auxPairs = aux.flatMap((_, index) =>
    index % 2 === 0 ? [aux.slice(index, index + 2)] : [],
  );
  const usual = [...USUAL_PAIRS, ...auxPairs];
  const others = all.filter((channel) => !usual.flat().includes(channel));
  const isFree = (channel: string): boolean =>
    hasChannels(all, [channel]) && !taken.includes(channel);
  return [...usual, ...others.map((channel) => [channel])]
    .map((channels) => channels.filter(isFree))
    .filter((channels) => channels.length > 0);
}

/** The same for a pair and for its mirror image, which are one room. */
export function channelKey(channels: readonly string[]): string {
  return channels.toSorted().join(",");
}
