import { UserError } from "../../base/errors";
import type { LeftOut, Output } from "../../outputs/output";
import type { Survey } from "../../outputs/outputs";
import type { Credentials } from "../../sendspin/contract";
import { createCredentials } from "../../sendspin/crypto/credentials";
import { outputIdOf, type StoredRoom } from "../../settings/schema";
import type { Stores } from "../../settings/stores";
import { findNamed, findSame, notFound, requireFreeName } from "./names";
import { isUnused } from "./passing";
import { attach, placeOutputs } from "./placing";
import { listedRooms, revive, endRetirement } from "./retired";

/** How long an absent room stays a player: a gap of ten seconds, and time for a server to start. */
const LINGER_MS = 15_000;
/** A master that had pairs waits this long for them, so that a replug makes no player of it. */
const PAIRS_WAIT_MS = 700;

export function isEnabled(room: StoredRoom): boolean {
  return !room.mightBe && (room.enabled ?? !(room.output.hasPairs || room.output.neverPlugged));
}

/** Switching a room on by hand overrules a card that cannot sense its plug. */
export function isJackEmpty(room: StoredRoom, output: Output | undefined): boolean {
  return (output?.jackEmpty ?? false) && room.enabled !== true;
}

/** Every room there has ever been, and the output that each has now. */
export class Rooms {
  private survey: Survey = { outputs: [], leftOut: [] };
  private outputs = new Map<string, Output>();
  private readonly lingering = new Map<string, NodeJS.Timeout>();
  /** Absent rooms whose server's group plays. Their lingering begins when the music ends. */
  private readonly inPlayingGroup = new Set<string>();
  /** A virtual sink that is there in a later run too is no passing one. */
  private readonly storedBefore: WeakSet<StoredRoom>;
  private readonly awaitingPairs = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly stores: Stores,
    private readonly onChange: () => void,
  ) {
    this.storedBefore = new WeakSet(this.all);
  }

  get all(): readonly StoredRoom[] {
    return this.stores.settings.data.rooms;
  }

  /** All but those of removed pairs, which the user neither sees nor can name. */
  get listed(): readonly StoredRoom[] {
    return listedRooms(this.stores.settings.data);
  }

  /** Everything whose name a room, a speaker or a group may not take. */
  get named(): { id: string; name: string }[] {
    const { speakers, groups } = this.stores.settings.data;
    return [...this.listed, ...speakers, ...groups];
  }

  /** The sinks that are no rooms. */
  get leftOut(): LeftOut[] {
    return this.survey.leftOut;
  }

  outputOf(room: StoredRoom): Output | undefined {
    return this.outputs.get(room.id);
  }

  /** Whether it is switched on or not. */
  onSink(index: number | null): StoredRoom | undefined {
    return this.all.find((room) => this.outputOf(room)?.sink.index === index);
  }

  outputOnSink(index: number): Output | undefined {
    return this.survey.outputs.find(({ sink }) => sink.index === index);
  }

  /** The indexes of the sinks that a sink's sound goes on to, to the end of every branch. */
  sinksBehind(index: number): number[] {
    const found = new Set([index]);
    for (const each of found) {
      for (const next of this.outputOnSink(each)?.next ?? []) found.add(next);
    }
    return [...found].slice(1);
  }

  /** The rooms that a server should see. */
  get players(): StoredRoom[] {
    return this.all.filter(
      (room) => isEnabled(room) && (this.canBeHeard(room) || this.lingers(room)),
    );
  }

  /** Of a room, or of an offer. */
  credentialsOf(room: { id: string }): Credentials {
    const known = this.stores.keys.data.rooms[room.id];
    return known ?? this.setCredentials(room.id, createCredentials());
  }

  setCredentials(roomId: string, credentials: Credentials): Credentials {
    this.stores.keys.data.rooms[roomId] = credentials;
    // At once: a server may already depend on them.
    void this.stores.keys.flush();
    return credentials;
  }

  /** By id, name or sink name. */
  lookUp(reference: string): StoredRoom | undefined {
    const { listed } = this;
    const bySink = listed.filter((room) => room.output.sink === reference);
    return (
      findSame(listed, reference) ??
      bySink.find((room) => this.outputOf(room)) ??
      bySink[0] ??
      findNamed(listed, reference)
    );
  }

  find(reference: string): StoredRoom {
    const room = this.lookUp(reference);
    if (!room) throw notFound("room", reference, this.listed);
    return room;
  }

  /** To a server, an offer is a client as a room is. */
  get clients(): { id: string; name: string }[] {
    return [...this.listed, ...this.stores.settings.data.offers];
  }

  findClient(reference: string): { id: string; name: string } {
    return this.lookUp(reference) ?? findNamed(this.clients, reference) ?? this.find(reference);
  }

  rename(room: StoredRoom, name: string): void {
    const others = this.named.filter((other) => other !== room);
    requireFreeName(name, others);
    room.name = name;
  }

  forget(room: StoredRoom): void {
    if (this.outputs.has(room.id)) {
      throw new UserError(`${room.name} is plugged in and would come back. Switch it off instead`);
    }
    this.remove(room);
  }

  /** Forgets the rooms that went with a passing sink, or before their question was answered. */
  forgetLeftovers(): void {
    for (const room of this.all) {
      if (this.outputs.has(room.id)) continue;
      if (room.mightBe || (!this.lingers(room) && isUnused(room, this.stores))) this.remove(room);
    }
  }

  /** Answers "Is this Kitchen?". With null, the output is a room of its own. */
  identify(room: StoredRoom, known: StoredRoom | null): void {
    const output = this.outputs.get(room.id);
    if (!room.mightBe || !output)
      throw new UserError(`There is no doubt about which room ${room.name} is`);
    if (known && !room.mightBe.includes(known.id)) {
      const names = room.mightBe.map((id) => this.find(id).name);
      throw new UserError(`${room.name} cannot be ${known.name}. It may be ${names.join(" or ")}`);
    }
    delete room.mightBe;
    if (known) {
      this.remove(room);
      attach(known, output, this.all);
    }
    this.update(this.survey);
  }

  /** The other room takes this one's old output, and is switched off: it may be heard elsewhere. */
  move(room: StoredRoom, other: StoredRoom): void {
    if (room === other) return;
    if (!this.outputs.has(other.id)) throw new UserError(`${other.name} is unplugged`);
    if (other.output.hasPairs)
      throw new UserError(`${other.name} is split. Choose one of its pairs`);
    [room.outputId, other.outputId] = [outputIdOf(other), outputIdOf(room)];
    [room.output, other.output] = [other.output, room.output];
    for (const moved of [room, other]) moved.outputHad &&= null;
    room.enabled = true;
    other.enabled = false;
    this.update(this.survey);
  }

  /** Takes the outputs that there are now. */
  update(survey: Survey): void {
    const before = this.all.filter((room) => this.canBeHeard(room));
    const placed = placeOutputs(survey.outputs, this.stores.settings.data);
    this.survey = survey;
    this.outputs = new Map(Array.from(placed, ([{ id }, output]) => [id, output]));
    for (const room of this.all) {
      const output = placed.get(room);
      if (output) revive(this.stores.settings.data, room);
      if (output) this.followPairs(room, output);
      else cancel(this.awaitingPairs, room.id);
      if (output && !output.jackEmpty) delete room.output.neverPlugged;
      if (output && this.storedBefore.has(room)) delete room.passing;
      if (this.canBeHeard(room)) cancel(this.lingering, room.id);
      else if (before.includes(room)) this.schedule(this.lingering, room.id, LINGER_MS);
    }
    if (this.dropDoubts()) this.update(survey);
  }

  /** Music Assistant stops a whole group when its first player goes, and never says which that is. */
  keepWhilePlaying(groupIsPlaying: (roomId: string) => boolean): void {
    for (const room of this.all) {
      const { id } = room;
      if (this.canBeHeard(room)) this.inPlayingGroup.delete(id);
      else if (this.lingers(room) && groupIsPlaying(id)) this.inPlayingGroup.add(id);
      else if (this.inPlayingGroup.delete(id)) {
        cancel(this.lingering, id);
        this.schedule(this.lingering, id, LINGER_MS);
      }
    }
  }

  close(): void {
    for (const timer of [...this.lingering.values(), ...this.awaitingPairs.values()]) {
      clearTimeout(timer);
    }
  }

  private lingers({ id }: StoredRoom): boolean {
    return this.lingering.has(id) || this.inPlayingGroup.has(id);
  }

  private canBeHeard(room: StoredRoom): boolean {
    const output = this.outputs.get(room.id);
    return output !== undefined && !isJackEmpty(room, output);
  }

  private remove(room: StoredRoom): void {
    const { settings, keys } = this.stores;
    settings.data.rooms = settings.data.rooms.filter((other) => other !== room);
    endRetirement(settings.data, room);
    delete keys.data.rooms[room.id];
    keys.save();
    cancel(this.lingering, room.id);
    this.inPlayingGroup.delete(room.id);
    if (this.dropDoubts()) this.update(this.survey);
  }

  /** An output cannot be a room that is elsewhere, or forgotten. Says whether that settled any. */
  private dropDoubts(): boolean {
    const isAway = (id: string): boolean =>
      !this.outputs.has(id) && this.all.some((room) => room.id === id);
    const doubtful = this.all.filter((room) => room.mightBe && this.outputs.has(room.id));
    for (const room of doubtful) {
      room.mightBe = room.mightBe?.filter(isAway);
      if (room.mightBe?.length === 0) delete room.mightBe;
    }
    return doubtful.some((room) => !room.mightBe);
  }

  private followPairs(room: StoredRoom, output: Output): void {
    const waits = room.output.hasPairs && !output.hasPairs;
    room.output.hasPairs = output.hasPairs || waits;
    if (!waits) return cancel(this.awaitingPairs, room.id);
    if (this.awaitingPairs.has(room.id)) return;
    this.schedule(this.awaitingPairs, room.id, PAIRS_WAIT_MS, () => (room.output.hasPairs = false));
  }

  private schedule(timers: Timers, id: string, delayMs: number, action?: () => void): void {
    const timer = setTimeout(() => {
      timers.delete(id);
      action?.();
      this.onChange();
    }, delayMs);
    timers.set(id, timer);
  }
}

type Timers = Map<string, NodeJS.Timeout>;

function cancel(timers: Timers, id: string): void {
  clearTimeout(timers.get(id));
  timers.delete(id);
}
