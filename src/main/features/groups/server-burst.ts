// A server moves a group with one command for each room, and nothing marks them as one move.

import { followServer, type Group, type Scene } from "./levels";

/** Commands this close together are applied together, so that the move is one change. */
const GATHER_MS = 30;
/** A straggler this soon after the last command still belongs to the move. */
const STRAGGLE_MS = 500;

interface Before {
  volumes: Map<string, number>;
  groups: Map<Group, Group>;
}

function remember({ rooms, groups }: Scene): Before {
  return {
    volumes: new Map(Array.from(rooms, ([id, { volume }]) => [id, volume])),
    groups: new Map(groups.map((group) => [group, structuredClone(group)])),
  };
}

function restore({ rooms }: Scene, before: Before): void {
  for (const [id, room] of rooms) room.volume = before.volumes.get(id) ?? room.volume;
  for (const [group, { level, members, savedBalance }] of before.groups) {
    group.level = level;
    if (savedBalance) group.savedBalance = savedBalance;
    else delete group.savedBalance;
    for (const member of group.members) {
      member.ratio = members.find(({ room }) => room === member.room)?.ratio ?? member.ratio;
    }
  }
}

export class ServerBurst {
  private volumes = new Map<string, number>();
  /** The scene before the first command, once part of the burst has been applied. */
  private before: Before | null = null;
  private gatherTimer: NodeJS.Timeout | undefined;
  private endTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly deps: {
      scene(): Scene;
      /** The rooms that a server can command. */
      reachable(): Set<string>;
      onApplied(roomIds: string[]): void;
    },
  ) {}

  add(roomId: string, volume: number): void {
    // A second command for a room begins the next move.
    if (this.volumes.has(roomId)) this.end();
    this.volumes.set(roomId, volume);
    this.gatherTimer ??= setTimeout(() => this.apply(), GATHER_MS);
    clearTimeout(this.endTimer);
    this.endTimer = setTimeout(() => this.end(), STRAGGLE_MS);
  }

  /** Must be called before anything else changes a volume, a level or a group's members. */
  end(): void {
    if (this.gatherTimer) this.apply();
    clearTimeout(this.endTimer);
    this.volumes = new Map();
    this.before = null;
  }

  private apply(): void {
    clearTimeout(this.gatherTimer);
    this.gatherTimer = undefined;
    const scene = this.deps.scene();
    if (this.before) restore(scene, this.before);
    else this.before = remember(scene);
    followServer(scene, this.volumes, this.deps.reachable());
    this.deps.onApplied([...this.volumes.keys()]);
  }
}
