import { randomUUID } from "node:crypto";
import { UserError } from "../../base/errors";
import type { Settings, StoredGroup, StoredRoom } from "../../settings/schema";
import type { StoredSpeaker } from "../../settings/speakers";
import { volumeToStore } from "../rooms/loudness";
import { findNamed, freeNameFrom, notFound, requireFreeName } from "../rooms/names";
import type { Rooms } from "../rooms/rooms";
import * as levels from "./levels";
import { holdMembers, muteGroup, muteRoom, releaseMember } from "./mutes";
import { balanceOf, type Balance } from "./saved-balance";
import { ServerBurst } from "./server-burst";

const REMEMBERED_DELETIONS = 10;

/** A server's group, as one of our rooms is told of it. */
export interface ServerGrouping {
  key: string;
  name: string;
}

/** To the arithmetic of groups, a speaker is a room like any other. */
export type Member = StoredRoom | StoredSpeaker;

export function isRoom(member: Member): member is StoredRoom {
  return "output" in member;
}

interface Scene {
  rooms: Map<string, Member>;
  groups: StoredGroup[];
}

/** Saved and live groups. Every change of a volume or a mute goes through here. */
export class Groups {
  private readonly live = new Map<string, StoredGroup>();
  private deleted: StoredGroup[] = [];
  private readonly beforeEqualizing = new WeakMap<StoredGroup, Balance>();
  private reachable = new Set<string>();
  private readonly burst: ServerBurst;

  constructor(
    private readonly settings: Settings,
    private readonly rooms: Rooms,
    onChange: () => void,
  ) {
    this.burst = new ServerBurst({
      scene: () => this.currentScene(),
      reachable: () => this.reachable,
      onApplied: (roomIds) => {
        this.noteChosen(roomIds);
        this.dropShares(roomIds);
        onChange();
      },
    });
    // The file may have been edited by hand.
    for (const group of this.saved) this.dropForgotten(group);
    levels.reconcile(this.scene());
  }

  get saved(): readonly StoredGroup[] {
    return this.settings.groups;
  }

  get all(): StoredGroup[] {
    return [...this.saved, ...this.live.values()];
  }

  get possibleMembers(): Member[] {
    return [...this.rooms.all, ...this.settings.speakers];
  }

  /** Without the rooms of removed pairs. */
  get listedMembers(): Member[] {
    return [...this.rooms.listed, ...this.settings.speakers];
  }

  lookUp(reference: string): StoredGroup | undefined {
    return findNamed(this.all, reference);
  }

  find(reference: string): StoredGroup {
    const group = this.lookUp(reference);
    if (!group) throw notFound("group", reference, this.all);
    return group;
  }

  findSaved(reference: string): StoredGroup {
    const group = this.find(reference);
    if (this.saved.includes(group)) return group;
    throw new UserError(`${group.name} is the server's group. Save it first, to have your own`);
  }

  setRoomVolume(room: Member, volume: number): void {
    levels.setVolumes(this.scene(), new Map([[room.id, volumeToStore(room, volume)]]));
    this.noteChosen([room.id]);
    this.dropShares([room.id]);
  }

  /** For volumes that nobody has chosen, or that mean what the former ones did. */
  resetVolumes(volumes: ReadonlyMap<Member, number>): void {
    if (volumes.size === 0) return;
    const byId = Array.from(volumes, ([{ id }, volume]) => [id, volume] as const);
    levels.resetVolumes(this.scene(), new Map(byId));
  }

  setRoomVolumeFromServer(room: StoredRoom, volume: number): void {
    this.burst.add(room.id, volumeToStore(room, volume));
  }

  /** Applies what a server has commanded, and is still being gathered. */
  settle(): void {
    this.burst.end();
  }

  setRoomMuted(roomId: string, muted: boolean): void {
    muteRoom(this.currentScene(), roomId, muted);
  }

  setLevel(group: StoredGroup, level: number): void {
    levels.moveGroup(this.scene(), group, level);
    this.noteChosen(group.members.map(({ room }) => room));
  }

  setMuted(group: StoredGroup, muted: boolean): void {
    muteGroup(this.currentScene(), group, muted);
  }

  equalize(group: StoredGroup, level = group.level): void {
    const scene = this.scene();
    this.beforeEqualizing.set(group, balanceOf(group));
    const ratios = Object.fromEntries(group.members.map(({ room }) => [room, 1]));
    levels.setBalance(scene, group, { level, ratios });
  }

  undoEqualize(group: StoredGroup): void {
    const balance = this.beforeEqualizing.get(group);
    if (!balance) throw new UserError(`The rooms of ${group.name} have not just been made equal`);
    this.beforeEqualizing.delete(group);
    levels.setBalance(this.scene(), group, balance);
  }

  roomsOf({ members }: StoredGroup): StoredRoom[] {
    return members.flatMap(({ room }) => this.rooms.all.filter(({ id }) => id === room));
  }

  speakersOf({ members }: StoredGroup): StoredSpeaker[] {
    return members.flatMap(({ room }) => this.settings.speakers.filter(({ id }) => id === room));
  }

  membersOf(group: StoredGroup): Member[] {
    return [...this.roomsOf(group), ...this.speakersOf(group)];
  }

  create(name: string, rooms: Member[]): StoredGroup {
    requireFreeName(name, this.rooms.named);
    const group = this.form(name, rooms);
    this.settings.groups.push(group);
    return group;
  }

  /** Makes a saved group with a live one's level and ratios. */
  save(live: StoredGroup): StoredGroup {
    if (this.saved.includes(live)) throw new UserError(`${live.name} is already saved`);
    const group = this.create(freeNameFrom(live.name, this.rooms.named, "Group"), []);
    group.level = live.level;
    group.members = live.members.map(({ room, ratio }) => ({ room, ratio }));
    return group;
  }

  rename(group: StoredGroup, name: string): void {
    const others = this.rooms.named.filter((other) => other !== group);
    requireFreeName(name, others);
    group.name = name;
  }

  delete(group: StoredGroup): void {
    muteGroup(this.scene(), group, false);
    this.settings.groups = this.saved.filter((other) => other !== group);
    this.deleted = [group, ...this.deleted].slice(0, REMEMBERED_DELETIONS);
  }

  /** Undoes a deletion. Rooms keep the volumes that they have now. */
  restore(reference: string): StoredGroup {
    const group = findNamed(this.deleted, reference);
    if (!group) throw new UserError(`No group named ${JSON.stringify(reference)} was just deleted`);
    requireFreeName(group.name, this.rooms.named);
    this.deleted = this.deleted.filter((other) => other !== group);
    this.dropForgotten(group);
    this.burst.end();
    this.settings.groups.push(group);
    levels.reconcile(this.scene());
    return group;
  }

  add(group: StoredGroup, rooms: Member[]): void {
    const scene = this.scene();
    for (const { id, volume } of rooms) {
      if (!group.members.some(({ room }) => room === id)) levels.join(group, id, volume);
    }
    holdMembers(scene, group);
  }

  remove(group: StoredGroup, roomIds: string[]): void {
    const scene = this.scene();
    for (const member of group.members.filter(({ room }) => roomIds.includes(room))) {
      releaseMember(scene, group, member);
      levels.leave(group, member.room);
    }
  }

  /** Takes each connected room's group on its server, and mirrors those that hold several. */
  followServers(groupings: Map<StoredRoom, ServerGrouping | null>): void {
    const settable = [...groupings.keys()].filter((room) => room.volumeControl !== "fixed");
    this.reachable = new Set(settable.map((room) => room.id));
    const roomsIn = (key: string): StoredRoom[] =>
      [...groupings.keys()].filter((room) => groupings.get(room)?.key === key);
    for (const [key, group] of this.live) {
      if (roomsIn(key).length > 1) continue;
      muteGroup(this.scene(), group, false);
      this.live.delete(key);
    }
    for (const grouping of groupings.values()) {
      const rooms = grouping ? roomsIn(grouping.key) : [];
      if (!grouping || rooms.length < 2) continue;
      const group = this.live.get(grouping.key) ?? { ...this.form("", rooms), live: true };
      this.live.set(grouping.key, group);
      group.name = freeNameFrom(grouping.name, [], "Playing together");
      const ids = group.members.map(({ room }) => room);
      const gone = ids.filter((id) => !rooms.some((room) => room.id === id));
      const come = rooms.filter((room) => !ids.includes(room.id));
      if (gone.length > 0) this.remove(group, gone);
      if (come.length > 0) this.add(group, come);
    }
  }

  close(): void {
    this.followServers(new Map());
    this.burst.end();
  }

  private noteChosen(roomIds: string[]): void {
    for (const room of this.rooms.all) if (roomIds.includes(room.id)) delete room.firstVolume;
  }

  /** A member that is given a volume of its own has just that, whatever a timer had made of the last. */
  private dropShares(ids: string[]): void {
    for (const member of this.possibleMembers.filter(({ id }) => ids.includes(id))) {
      delete member.heldShare;
      delete member.fadedShare;
    }
  }

  private form(name: string, rooms: Member[]): StoredGroup {
    this.burst.end();
    const { level, members } = levels.formGroup(
      new Map(rooms.map((room) => [room.id, room.volume])),
    );
    return { id: randomUUID(), name, level, muted: false, members: members.map((m) => ({ ...m })) };
  }

  private dropForgotten(group: StoredGroup): void {
    for (const { room } of group.members) {
      if (!this.possibleMembers.some(({ id }) => id === room)) levels.leave(group, room);
    }
  }

  /** For a change of our own, which ends a server's burst. */
  private scene(): Scene {
    this.burst.end();
    return this.currentScene();
  }

  private currentScene(): Scene {
    return { rooms: new Map(this.possibleMembers.map((one) => [one.id, one])), groups: this.all };
  }
}
