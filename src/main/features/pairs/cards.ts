// The cards as they are now: what is stored, joined with what the sound server and the rooms show.

import type { Card, Sink } from "../../../native/pulse/introspect";
import { pairLabel, pairWarning, type CardState, type PairState } from "../../../shared/pairs";
import { digest } from "../../base/digest";
import { UserError } from "../../base/errors";
import { settingsFolder } from "../../base/folders";
import {
  channelKey,
  channelsOf,
  hasChannels,
  isBeyondPulse,
  proposePairs,
} from "../../outputs/channels";
import { partOf } from "../../outputs/identity";
import { findPart } from "../../outputs/matching";
import type { Output } from "../../outputs/output";
import type { StoredCard, StoredPair } from "../../settings/cards";
import { outputIdOf, type StoredRoom } from "../../settings/schema";
import { freeNameFrom, notFound } from "../rooms/names";
import type { PairDeps } from "./deps";
import type { Kept } from "./kept-config";
import { OWNER, pairSinkName } from "./modules";
import type { PlanContext } from "./plan";
import { activeProfileOf, widerProfilesOf } from "./profiles";

const RESCUE_NOTE =
  "If this card is unplugged, PulseAudio moves what other apps play on it to the default output, unless daemon.conf says rescue-streams = no";
const BEYOND_NOTE =
  "Rooms on Aux 32 and above have a stream each, so they are not locked to the sample with the card's other rooms";

export class Cards {
  readonly owner: string;
  kept: Kept = { sinks: new Set(), problem: null };
  /** Why a pair could not be made, by sink name. */
  readonly problems = new Map<string, string>();

  constructor(private readonly deps: PairDeps) {
    this.owner = digest(settingsFolder(deps.env));
  }

  get stored(): StoredCard[] {
    return this.deps.settings.cards.known;
  }

  storedOf(id: string): StoredCard | undefined {
    return this.stored.find((card) => card.id === id);
  }

  /** Stores the card, if it is not yet. */
  remember(id: string, sink: string, channels: string[]): StoredCard {
    const card = this.storedOf(id) ?? { id, sink, channels, profile: null, pairs: [] };
    if (!this.stored.includes(card)) this.stored.push(card);
    return card;
  }

  masterOf(id: string): Sink | undefined {
    return this.outputOf(id)?.sink;
  }

  deviceOf(id: string): Card | undefined {
    const index = this.masterOf(id)?.card;
    return this.deps.server.snapshot?.cards.find((card) => card.index === index);
  }

  /** The room that these channels of a card are, or have been. */
  roomOf(id: string, channels: string[]): StoredRoom | undefined {
    const { rooms } = this.deps;
    const master = this.outputOf(id);
    if (!master || channels.some(isBeyondPulse)) {
      const sink = this.sinkNameOf(id, channels);
      return rooms.all.find(({ output }) => output.sink === sink);
    }
    const whole = this.roomOn(id);
    return whole && findPart(partOf(master.identity, channelKey(channels)), whole, rooms.all);
  }

  roomOn(outputId: string | undefined): StoredRoom | undefined {
    return this.deps.rooms.all.find((room) => outputIdOf(room) === outputId);
  }

  /** The outputs that are split, or that have channels to spare. */
  list(): CardState[] {
    const masters = this.deps.rooms.all.filter((room) => this.isMaster(room) && !room.mightBe);
    const ids = new Set([...masters.map(outputIdOf), ...this.stored.map(({ id }) => id)]);
    return Array.from(ids, (id) => this.stateOf(id)).filter(
      ({ present, channels, pairs, widerProfiles }) =>
        pairs.length > 0 || (present && (channels.length > 2 || widerProfiles.length > 0)),
    );
  }

  find(reference: string): CardState {
    const room = this.roomOn(reference) ?? this.deps.rooms.lookUp(reference);
    const stored = this.stored.find(({ id, sink }) =>
      room ? id === outputIdOf(room) : [id, sink].includes(reference),
    );
    if (stored) return this.stateOf(stored.id);
    if (!room) throw notFound("output", reference, this.list());
    if (!this.deps.rooms.outputOf(room)) throw new UserError(`${room.name} is unplugged`);
    if (!this.isMaster(room)) throw new UserError(`${room.name} is a pair. Name its card instead`);
    return this.stateOf(outputIdOf(room));
  }

  findPair(reference: string): { card: CardState; pair: PairState } {
    const room = this.deps.rooms.lookUp(reference);
    for (const card of this.list()) {
      const pair = card.pairs.find((candidate) =>
        room ? candidate.room === room.id : [candidate.name, candidate.sink].includes(reference),
      );
      if (pair) return { card, pair };
    }
    throw new UserError(`There is no pair named ${JSON.stringify(reference)}`);
  }

  planContext(id: string): PlanContext {
    const { named } = this.deps.rooms;
    return {
      named,
      roomOf: (channels) => {
        const room = this.roomOf(id, channels);
        if (!room || named.includes(room)) return room;
        // Another may have taken the name of a removed pair.
        return { id: room.id, name: freeNameFrom(room.name, named, "Pair") };
      },
      sinkNameOf: (channels) => this.sinkNameOf(id, channels),
      defaultName: (channels, others) =>
        freeNameFrom(pairLabel(channels), [...named, ...others], "Pair"),
    };
  }

  private sinkNameOf(id: string, channels: string[]): string {
    const isIt = (pair: StoredPair): boolean => channelKey(pair.channels) === channelKey(channels);
    return this.storedOf(id)?.pairs.find(isIt)?.sink ?? pairSinkName(this.owner, id, channels);
  }

  outputOf(id: string): Output | undefined {
    const room = this.roomOn(id);
    return room && this.deps.rooms.outputOf(room);
  }

  private isMaster(room: StoredRoom): boolean {
    const output = this.deps.rooms.outputOf(room);
    return (
      output?.link === null &&
      !output.route.device.remix &&
      output.sink.properties[OWNER] === undefined
    );
  }

  private ownPair(id: string, { sink, channels, name }: StoredPair): PairState {
    const room = this.roomOf(id, channels);
    const master = this.masterOf(id);
    const lacking = master && channels.find((own) => !hasChannels(channelsOf(master), [own]));
    return {
      room: room?.id ?? null,
      name: room?.name ?? name,
      sink,
      channels: [...channels],
      owner: "roomtone",
      kept: this.kept.sinks.has(sink),
      present: room !== undefined && this.deps.rooms.outputOf(room) !== undefined,
      problem: lacking
        ? `The card has no channel ${lacking} in its present profile`
        : ((master && this.problems.get(sink)) ?? null),
    };
  }

  private otherPairs(master: Sink, own: PairState[]): PairState[] {
    const { rooms } = this.deps;
    return rooms.all.flatMap((room) => {
      const { link, sink } = rooms.outputOf(room) ?? {};
      if (!sink || !link?.splits || link.master !== master.name) return [];
      if (own.some((pair) => pair.sink === sink.name)) return [];
      const pair = {
        room: room.id,
        name: room.name,
        sink: sink.name,
        channels: link.masterChannels,
      };
      return [{ ...pair, owner: "other", kept: false, present: true, problem: null }];
    });
  }

  private stateOf(id: string): CardState {
    const stored = this.storedOf(id);
    const master = this.masterOf(id);
    const device = this.deviceOf(id);
    const sink = master?.name ?? stored?.sink ?? "";
    const channels = master ? channelsOf(master) : [...(stored?.channels ?? [])];
    const own = stored?.pairs.map((pair) => this.ownPair(id, pair)) ?? [];
    const pairs = [...own, ...(master ? this.otherPairs(master, own) : [])];
    const taken = pairs.flatMap((pair) => pair.channels);
    const context = this.planContext(id);
    const rescues = pairs.length > 0 && this.deps.server.state().kind === "pulseaudio";
    return {
      id,
      name: this.roomOn(id)?.name ?? sink,
      sink,
      present: master !== undefined,
      channels,
      pairs,
      proposed: (master ? proposePairs(channels, taken) : []).map((proposal) => ({
        channels: proposal,
        name: context.roomOf(proposal)?.name ?? context.defaultName(proposal, []),
        warning: pairWarning(proposal),
      })),
      kept: own.length > 0 && own.every(({ kept }) => kept),
      profile: device ? activeProfileOf(device) : null,
      widerProfiles: device && master ? widerProfilesOf(device, master) : [],
      notes: [
        rescues ? RESCUE_NOTE : null,
        channels.some(isBeyondPulse) && !this.deps.backend.portAudio ? BEYOND_NOTE : null,
        own.length > 0 ? this.kept.problem : null,
      ].filter((note) => note !== null),
    };
  }
}
