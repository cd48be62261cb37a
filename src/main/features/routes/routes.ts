// Sends this computer's sound to places, so that none of it gets much louder unasked.

import type { Sink } from "../../../native/pulse/introspect";
import type { Louder, LouderAnswer } from "../../../shared/louder";
import type { Place } from "../../../shared/mixer";
import { appInputsOf } from "../../outputs/far-sides";
import type { Settings } from "../../settings/schema";
import type { Gains } from "../volumes/gains";
import { absent, placeOf, roomsOf, sinkOf, type PlaceDeps } from "./places";
import { guarded, isBlast, louderBy, Reach, type Blast } from "./reach";
import { TurnedDown } from "./turned-down";

/** Apps follow a new default within this time, unless they were told to stay. */
const FOLLOWING_MS = 500;

export interface RouteDeps extends PlaceDeps {
  settings: Settings;
  gains: Gains;
  onChange(): void;
}

export class Routes {
  readonly reach: Reach;
  private readonly turnedDown: TurnedDown;
  /** As it will be once the cards that were turned down are up again. */
  private readonly coming: Reach;
  /** Rooms that a server is playing in. */
  private servers = new Set<string>();
  /** While sound is on its way to an output that was turned down for it. */
  private changing = 0;

  constructor(private readonly deps: RouteDeps) {
    this.reach = new Reach(deps);
    this.turnedDown = new TurnedDown(deps);
    this.coming = new Reach(deps, (sink) => this.turnedDown.formerGainOf(sink));
  }

  /** Gives the place a sink if it needs one, and its rooms their first volume. */
  async prepare(place: Place): Promise<Sink | undefined> {
    const { deps } = this;
    if (place.kind === "room") deps.groupSinks.need(place.id);
    deps.gains.lowerFirst(roomsOf(deps, place), "computer");
    deps.onChange();
    await Promise.all([deps.groupSinks.settle(), deps.gains.landed()]);
    return sinkOf(deps, place);
  }

  async playHere(place: Place, louder: Louder | undefined): Promise<LouderAnswer> {
    const sink = await this.prepare(place);
    if (!sink) throw this.deps.groupSinks.problemOf(place.id) ?? absent(place);
    return this.makeDefault(sink, louder);
  }

  makeDefault(sink: Sink, louder: Louder | undefined): Promise<LouderAnswer> {
    const { groupSinks } = this.deps;
    const from = groupSinks.defaultOutput.sink;
    return this.change(from ? [from] : [], [sink], louder, async () => {
      await groupSinks.defaultOutput.choose(sink.name);
      if (from && from.index !== sink.index) await this.untilAppsHaveLeft(from);
      this.raiseBehind(sink);
    });
  }

  async stopPlayingHere(place: Place, louder: Louder | undefined): Promise<LouderAnswer> {
    const { groupSinks } = this.deps;
    await groupSinks.settle();
    const { defaultOutput } = groupSinks;
    const from = defaultOutput.sink;
    if (!from || placeOf(this.deps, from).id !== place.id) return undefined;
    return this.change([from], defaultOutput.heirs(), louder, async () => {
      await defaultOutput.giveBack(true);
      await this.untilAppsHaveLeft(from);
    });
  }

  /** For a change that removes sinks, whose apps then fall to the default output. */
  remove(
    sinks: Sink[],
    louder: Louder | undefined,
    change: () => Promise<void>,
  ): Promise<LouderAnswer> {
    const { defaultOutput } = this.deps.groupSinks;
    const now = defaultOutput.sink;
    const stays = now && sinks.every(({ index }) => index !== now.index);
    return this.change(sinks, stays ? [now] : defaultOutput.heirs(), louder, change);
  }

  /** Turns up again what nothing is playing through any more. */
  update(roomsOfServers: string[]): void {
    this.servers = new Set(roomsOfServers);
    if (this.changing === 0) this.turnedDown.restore((sink) => !this.isUsed(sink));
  }

  private async untilAppsHaveLeft({ index }: Sink): Promise<void> {
    const deadlineMs = performance.now() + FOLLOWING_MS;
    await this.deps.server.until(
      (snapshot) =>
        appInputsOf(snapshot).every(({ sink }) => sink !== null && sink !== index) ||
        performance.now() > deadlineMs,
    );
  }

  /** The cards behind a new default were weighed at their former volume, and so can have it now. */
  private raiseBehind(sink: Sink): void {
    const behind = this.pathOf(sink).filter(
      (index) => this.deps.rooms.onSink(index)?.output.hasPairs,
    );
    this.turnedDown.restore((card) => behind.includes(card.index) && !this.isUsed(card, sink));
  }

  /** By a server, or by an app that is not playing to `except`. */
  private isUsed({ index }: Sink, except?: Sink): boolean {
    const { rooms, server } = this.deps;
    const inputs = server.snapshot ? appInputsOf(server.snapshot) : [];
    if (inputs.some(({ sink }) => sink === null)) return true;
    return (server.snapshot?.sinks ?? []).some((sink) => {
      const hasApps =
        sink.index !== except?.index && inputs.some((input) => input.sink === sink.index);
      const hasServer = this.servers.has(rooms.onSink(sink.index)?.id ?? "");
      return (hasApps || hasServer) && this.pathOf(sink).includes(index);
    });
  }

  /** The indexes of the sinks that its sound passes. */
  private pathOf(sink: Sink): number[] {
    const { rooms, groupSinks } = this.deps;
    const members = groupSinks.targetOf(sink)?.rooms;
    const starts = members?.flatMap((room) => rooms.outputOf(room)?.sink.index ?? []) ?? [
      sink.index,
    ];
    return starts.flatMap((index) => [index, ...rooms.sinksBehind(index)]);
  }

  private async change(
    from: Sink[],
    to: Sink[],
    louder: Louder | undefined,
    change: () => Promise<void>,
  ): Promise<LouderAnswer> {
    this.changing++;
    try {
      return await guarded(louder, this.blastOf(from, to), change);
    } finally {
      this.changing--;
    }
  }

  /** With no app on its way, nothing gets louder, and so no output is touched. */
  private blastOf(from: Sink[], to: Sink[]): Blast | null {
    const { deps, reach, coming } = this;
    const inputs = deps.server.snapshot ? appInputsOf(deps.server.snapshot) : [];
    const used = from.filter(({ index }) => inputs.some(({ sink }) => sink === index));
    const before = Math.min(...used.map((sink) => reach.ofSink(sink)));
    const louder = to.filter((sink) => isBlast(before, coming.ofSink(sink)));
    const [first] = louder;
    if (!first) return null;
    const how = louderBy(before, coming.ofSink(first));
    return {
      question: `This computer's sound will be ${how} in ${placeOf(deps, first).name}.`,
      keep: async () => {
        const outcomes: string[] = [];
        for (const sink of louder) outcomes.push(await this.turnDown(sink, before));
        return `${placeOf(deps, first).name} ${outcomes[0]}, so that nothing gets louder`;
      },
    };
  }

  private async turnDown(sink: Sink, gain: number): Promise<string> {
    const { deps, coming: reach } = this;
    const target = deps.groupSinks.targetOf(sink);
    if (!target) return this.turnedDown.lower(sink, gain / reach.ofSink(sink));
    const isLouder = (): boolean => reach.ofSink(sink) > gain * 1.01;
    const { controls } = target;
    const former = controls.volume();
    for (let volume = former - 1; volume > 0 && isLouder(); volume--) controls.setVolume(volume);
    // No slider lowers a fixed volume, and silence is better kept by a mute than by a level of 0.
    const mutes = isLouder();
    if (mutes) controls.setVolume(former);
    if (mutes) controls.setMuted(true);
    deps.onChange();
    await deps.gains.landed();
    return mutes ? "is muted" : `is turned down to ${controls.volume()}`;
  }
}
