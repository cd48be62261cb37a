import { UserError } from "../errors";
import type { Output } from "../outputs/outputs";
import type { Credentials } from "../sendspin/contract";
import { createCredentials } from "../sendspin/credentials";
import type { StoredRoom } from "../settings/schema";
import type { Stores } from "../settings/stores";
import { matchRoomIds } from "./matching";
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

  /** Whether a server should see the room. */
  isPlayer(room: StoredRoom): boolean {
    return isEnabled(room) && (this.outputs.has(room.id) || this.lingering.has(room.id));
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

  /** Takes the outputs that there are now. */
  update(outputs: Output[]): void {
    const identities = outputs.map((output) => output.identity);
    const ids = matchRoomIds(identities, this.all);
    const before = this.outputs;
    this.outputs = new Map(outputs.map((output, index) => [ids[index] as string, output]));
    for (const id of before.keys()) {
      if (this.outputs.has(id)) continue;
      cancel(this.awaitingPairs, id);
      this.schedule(this.lingering, id, LINGER_MS);
    }
    for (const [id, output] of this.outputs) {
      cancel(this.lingering, id);
      const room = this.all.find((candidate) => candidate.id === id);
      if (room) this.refresh(room, output);
      else this.add(id, output);
    }
  }

  close(): void {
    for (const timer of [...this.lingering.values(), ...this.awaitingPairs.values()]) {
      clearTimeout(timer);
    }
  }

  private add(id: string, output: Output): void {
    this.stores.settings.data.rooms.push({
      id,
      name: freeNameFrom(output.sink.description, this.named, "Room"),
      volume: NEW_ROOM_VOLUME,
      muted: false,
      delayMs: 0,
      enabled: null,
      output: describe(output),
    });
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
