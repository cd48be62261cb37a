import type { Handlers } from "../../../shared/handlers";
import type { AudioEvent } from "../../audio/contract/messages";
import type { BridgeStatus } from "../../sendspin/contract";
import type { Settings, StoredRoom } from "../../settings/schema";
import type { Feature } from "../feature";
import { groupCommands, type GroupCommand } from "./commands";
import type { GroupSinks } from "./group-sinks";
import type { ServerGrouping } from "./groups";
import type { Named } from "./lookup";
import { volumeCommands } from "./volume-commands";

interface Deps extends Named {
  settings: Settings;
  groupSinks: GroupSinks;
  bridges: ReadonlyMap<string, BridgeStatus>;
}

/** Volumes, mutes and groups, whether the user or a server sets them. */
export class GroupsFeature implements Feature {
  readonly handlers: Handlers<`${"volume" | "mute"}/${string}` | GroupCommand>;

  constructor(private readonly deps: Deps) {
    this.handlers = { ...volumeCommands(deps), ...groupCommands(deps, deps.groupSinks) };
  }

  start(): Promise<void> {
    return this.deps.groupSinks.settle();
  }

  update(): void {
    this.deps.groups.followServers(this.serverGroupings());
    this.deps.groupSinks.update();
  }

  notices(): string[] {
    return [...this.deps.groupSinks.problems.values()];
  }

  onAudioEvent(event: AudioEvent): void {
    if (event.type !== "server-request") return;
    const { rooms, groups } = this.deps;
    const { roomId, request } = event;
    const room = rooms.lookUp(roomId);
    if (room && "volume" in request) groups.setRoomVolumeFromServer(room, request.volume);
    if (room && "muted" in request) groups.setRoomMuted(roomId, request.muted);
  }

  async close(): Promise<void> {
    await this.deps.groupSinks.close();
    this.deps.groups.close();
  }

  private serverGroupings(): Map<StoredRoom, ServerGrouping | null> {
    const groupings = new Map<StoredRoom, ServerGrouping | null>();
    for (const room of this.deps.rooms.players) {
      const { phase, server, group } = this.deps.bridges.get(room.id) ?? {};
      if (phase !== "ready" || !server) continue;
      groupings.set(room, group ? { key: `${server.id} ${group.id}`, name: group.name } : null);
    }
    return groupings;
  }
}
