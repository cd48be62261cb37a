import { UserError } from "../../base/errors";
import { partOf, roomIdOf } from "../../outputs/identity";
import { matchRoomIds } from "../../outputs/matching";
import type { Output } from "../../outputs/outputs";
import type { Credentials } from "../../sendspin/contract";
import { createCredentials } from "../../sendspin/crypto/credentials";
import { outputIdOf, roomSchema, type StoredRoom } from "../../settings/schema";
import type { Stores } from "../../settings/stores";
import { findNamed, freeNameFrom, requireFreeName } from "./names";

const NEW_ROOM_VOLUME = 25;
/** How long an absent room stays a player: a gap of ten seconds, and time for a server to start. */
const LINGER_MS = 15_000;
/** A master that had pairs waits this long for them, so that a replug makes no player of it. */
const PAIRS_WAIT_MS = 700;

export function isEnabled(room: StoredRoom): boolean {
  return room.enabled ?? !room.output.hasPairs;
}

/** Every room there has ever been, and the output that each has now. */
export class Rooms {
  private outputs = new Map<string, Output>();
  private readonly lingering = new Map<string, NodeJS.Timeout>();
  private readonly awaitingPairs = new Map<string, NodeJS.Timeout>();

  constructor(
    private readonly stores: Stores,
    private readonly onChange: () => void,
  ) {}

  get all(): readonly StoredRoom[] {
    return this.stores.settings.data.rooms;
  }

  /** Everything whose name a room or a group may not take. */
  get named(): { id: string; name: string }[] {
    return [...this.all, ...this.stores.settings.data.groups];
  }

  outputOf(room: StoredRoom): Output | undefined {
    return this.outputs.get(room.id);
  }

  /** The rooms that a server should see. */
  get players(): StoredRoom[] {
    return this.all.filter(
      (room) => isEnabled(room) && (this.outputs.has(room.id) || this.lingering.has(room.id)),
    );
  }

  credentialsOf(room: StoredRoom): Credentials {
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
    const bySink = this.all.filter((room) => room.output.sink === reference);
    return (
      findNamed(this.all, reference) ?? bySink.find((room) => this.outputOf(room)) ?? bySink[0]
    );
  }

  find(reference: string): StoredRoom {
    const room = this.lookUp(reference);
    if (!room) throw new UserError(`There is no room named ${JSON.stringify(reference)}`);
    return room;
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
    const { settings, keys } = this.stores;
    settings.data.rooms = settings.data.rooms.filter((other) => other !== room);
    delete keys.data.rooms[room.id];
    keys.save();
    cancel(this.lingering, room.id);
  }

  /** The other room takes this one's old output, and is switched off: it may be heard elsewhere. */
  move(room: StoredRoom, other: StoredRoom): void {
    if (room === other) return;
    if (!this.outputs.has(other.id)) throw new UserError(`${other.name} is unplugged`);
    if (other.output.hasPairs)
      throw new UserError(`${other.name} is split. Choose one of its pairs`);
    [room.outputId, other.outputId] = [outputIdOf(other), outputIdOf(room)];
    [room.output, other.output] = [other.output, room.output];
    room.enabled = true;
    other.enabled = false;
    this.update([...this.outputs.values()]);
  }

  /** Takes the outputs that there are now. */
  update(outputs: Output[]): void {
    const outputIds = matchRoomIds(
      outputs.map((output) => output.identity),
      this.all.map((room) => ({ id: outputIdOf(room), output: room.output })),
    );
    const before = this.outputs;
    this.outputs = new Map();
    outputs.forEach((output, index) => {
      const outputId = outputIds[index] as string;
      const known = this.all.find((candidate) => outputIdOf(candidate) === outputId);
      const room = known ?? this.add(outputId, output);
      this.outputs.set(room.id, output);
      cancel(this.lingering, room.id);
      this.refresh(room, output);
    });
    for (const id of before.keys()) {
      if (this.outputs.has(id)) continue;
      cancel(this.awaitingPairs, id);
      this.schedule(this.lingering, id, LINGER_MS);
    }
  }

  close(): void {
    for (const timer of [...this.lingering.values(), ...this.awaitingPairs.values()]) {
      clearTimeout(timer);
    }
  }

  private add(outputId: string, output: Output): StoredRoom {
    // The room that had this output's id may have been moved to another.
    let { identity } = output;
    while (this.all.some(({ id }) => id === roomIdOf(identity)))
      identity = partOf(identity, "next");
    const id = roomIdOf(identity);
    const room = roomSchema.parse({
      id,
      name: freeNameFrom(output.sink.description, this.named, "Room"),
      volume: NEW_ROOM_VOLUME,
      muted: false,
      delayMs: 0,
      enabled: null,
      ...(id !== outputId && { outputId }),
      output: describe(output),
    });
    this.stores.settings.data.rooms.push(room);
    return room;
  }

  private refresh(room: StoredRoom, output: Output): void {
    const waits = room.output.hasPairs && !output.hasPairs;
    room.output = { ...room.output, ...describe(output), hasPairs: output.hasPairs || waits };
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

function describe({ sink, identity, format, hasPairs }: Output): StoredRoom["output"] {
  const { name, description } = sink;
  return { sink: name, description, portableIdentity: identity.portable, hasPairs, format };
}
