import type { Handlers } from "../../../shared/handlers";
import type { Louder, LouderAnswer } from "../../../shared/louder";
import type { Place } from "../../../shared/mixer";
import { playsIn, type PlaybackStatus } from "../../audio/contract/playback";
import type { StoredGroup } from "../../settings/schema";
import type { Feature } from "../feature";
import { equalize } from "./equalize";
import { findPlace } from "./places";
import { moveRoom } from "./move-room";
import type { RouteDeps, Routes } from "./routes";

type Guarded =
  `group/${"play-here" | "delete" | "restore" | "equalize"}` | `room/${"play-here" | "move"}`;

function placeOfGroup({ id, name }: StoredGroup): Place {
  return { kind: "group", id, name };
}

/** The commands that could make something much louder, and quitting, which could too. */
export class RoutesFeature implements Feature {
  readonly handlers: Handlers<Guarded> = {
    "group/play-here": ({ group, enabled, louder }) =>
      this.playHere(placeOfGroup(this.deps.groups.findSaved(group)), enabled, louder),
    "room/play-here": ({ room, enabled, louder }) =>
      this.playHere(findPlace(this.deps, this.deps.rooms.find(room).id), enabled, louder),
    "group/delete": ({ group, louder }) => this.delete(this.deps.groups.findSaved(group), louder),
    "group/restore": async ({ group: reference }) => {
      const group = this.deps.groups.restore(reference);
      if (this.deletedDefaults.delete(group))
        await this.playHere(placeOfGroup(group), true, "keep");
      await this.deps.groupSinks.settle();
    },
    "group/equalize": ({ group, louder }) =>
      equalize(this.deps, this.deps.groups.find(group), louder, (id) =>
        playsIn(this.deps.playback(), id),
      ),
    "room/move": ({ room, to, louder }) =>
      moveRoom(this.deps, this.deps.rooms.find(room), this.deps.rooms.find(to), louder),
  };
  private readonly deletedDefaults = new WeakSet<StoredGroup>();
  private readonly playedHere: string | undefined;

  constructor(private readonly deps: RouteDeps & { routes: Routes; playback(): PlaybackStatus }) {
    this.playedHere = deps.settings.playsHere;
  }

  /** Takes the default output again, as it was when Roomtone last ran. */
  async start(): Promise<void> {
    const { routes, rooms, groups, groupSinks } = this.deps;
    const id = this.playedHere;
    if (id !== undefined && (groups.lookUp(id) ?? rooms.lookUp(id))) {
      // Without a sound server, it is taken once its sink has been made.
      await routes.playHere(findPlace(this.deps, id), "keep").catch(() => {});
    }
    groupSinks.launched = true;
  }

  update(): void {
    const playback = this.deps.playback();
    const ids = Object.keys(playback.rooms);
    this.deps.routes.update(
      ids.filter((id) => playsIn(playback, id, "server") || playsIn(playback, id, "input")),
    );
  }

  async close(): Promise<void> {
    const { routes, groupSinks } = this.deps;
    await routes.remove(groupSinks.own(), "keep", () => groupSinks.close()).catch(() => {});
  }

  private playHere(place: Place, enabled: boolean, louder?: Louder): Promise<LouderAnswer> {
    const { routes } = this.deps;
    return enabled ? routes.playHere(place, louder) : routes.stopPlayingHere(place, louder);
  }

  private delete(group: StoredGroup, louder?: Louder): Promise<LouderAnswer> {
    const { routes, groups, groupSinks } = this.deps;
    const sink = groupSinks.sinkOf(group);
    return routes.remove(sink ? [sink] : [], louder, async () => {
      if (groupSinks.isDefault(group)) this.deletedDefaults.add(group);
      // Its apps leave first, as deleting a muted group unmutes its rooms.
      await groupSinks.withdraw(group.id, () => groups.delete(group));
    });
  }
}
