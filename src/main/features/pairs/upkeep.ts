// Keeps the sound server, and its config, in step with the stored pairs.

import type { ServerSnapshot } from "../../../native/pulse/introspect";
import { messageOf } from "../../base/errors";
import { channelsOf, hasChannels } from "../../outputs/channels";
import { dialectOf } from "../../outputs/module-arguments";
import { TEMPORARY_SINK_PREFIX } from "../../outputs/sink-names";
import type { StoredCard, StoredPair } from "../../settings/cards";
import { freeNameFrom } from "../rooms/names";
import { applyEdits } from "../sound-config/file-edits";
import type { CardProfiles } from "./card-profiles";
import type { Cards } from "./cards";
import type { PairDeps } from "./deps";
import { keptModules, planKept, readKept } from "./kept-config";
import { CARD, CHANNELS, modulesOf, OWNER, pairSinkName } from "./modules";
import { isAsWanted, PairSinks, sinkNamed, streamsOn, type WantedPair } from "./pair-sinks";

const NO_MASTER = "roomtone_nowhere";

export class Upkeep {
  readonly sinks: PairSinks;
  readonly probeName: string;
  /** Why the config no longer matches the kept pairs. */
  configProblem: string | null = null;
  private readonly parkingName: string;
  private session = 0;
  /** What was last tried in vain for each sink. It is tried again once anything in it differs. */
  private readonly failures = new Map<string, string>();
  private checkedConfig = "";

  constructor(
    private readonly deps: PairDeps,
    private readonly cards: Cards,
    private readonly profiles: CardProfiles,
  ) {
    this.probeName = `${TEMPORARY_SINK_PREFIX}tone_${cards.owner}`;
    this.parkingName = `${TEMPORARY_SINK_PREFIX}wait_${cards.owner}`;
    this.sinks = new PairSinks(deps.server, deps.deviceVolumes.arrivals, this.parkingName);
  }

  /** Takes into the settings what has changed around them. */
  observe(): void {
    this.adopt();
    for (const card of this.cards.stored) {
      const master = this.cards.masterOf(card.id);
      this.profiles.rememberPlace(card);
      const needed = card.pairs.flatMap(({ channels }) => channels);
      if (master && hasChannels(channelsOf(master), needed)) {
        Object.assign(card, { sink: master.name, channels: channelsOf(master) });
      }
      for (const pair of card.pairs) {
        pair.name = this.cards.roomOf(card.id, pair.channels)?.name ?? pair.name;
      }
    }
  }

  get hasWork(): boolean {
    const { session, snapshot } = this.deps.server;
    if (!snapshot) return false;
    return (
      session !== this.session ||
      this.profiles.hasArrivals ||
      this.nextDue() !== undefined ||
      this.configKey(snapshot) !== this.checkedConfig
    );
  }

  /** Profiles, then guards, then pairs. Never rejects. */
  async run(): Promise<void> {
    const { server } = this.deps;
    if (!server.snapshot) return;
    if (server.session !== this.session) {
      this.session = server.session;
      await this.readConfig(server.snapshot);
      // A crash may have left these.
      await this.sinks.remove(this.probeName).catch(() => undefined);
      await this.sinks.remove(this.parkingName).catch(() => undefined);
    }
    await this.profiles.restore();
    this.observe();
    const done = new Set<string>();
    for (let pair; (pair = this.nextDue()) && !done.has(this.attemptOf(pair));) {
      done.add(this.attemptOf(pair));
      await this.mend(pair);
    }
    await this.refreshConfig();
  }

  async readConfig(snapshot: ServerSnapshot): Promise<void> {
    this.cards.kept = await readKept(this.deps.env, dialectOf(snapshot));
  }

  /** Null when the pair is to be left as it is, since its card is away or lacks its channels. */
  wanted(card: Pick<StoredCard, "id" | "sink">, pair: StoredPair): WantedPair | null {
    const { snapshot } = this.deps.server;
    if (!snapshot) return null;
    const present = this.cards.masterOf(card.id);
    const master = present && hasChannels(channelsOf(present), pair.channels) ? present : null;
    const modules = modulesOf(pair, {
      dialect: dialectOf(snapshot),
      owner: this.cards.owner,
      cardId: card.id,
      master: master?.name ?? NO_MASTER,
    });
    // A guard follows a name, which another device or another layout may have taken.
    const misled =
      modules.guard && sinkNamed(snapshot, card.sink) && sinkNamed(snapshot, pair.sink);
    return master || misled ? { ...modules, sink: pair.sink, master } : null;
  }

  private nextDue(): WantedPair | undefined {
    const { snapshot } = this.deps.server;
    if (!snapshot) return undefined;
    for (const card of this.cards.stored) {
      for (const pair of card.pairs) {
        const wanted = this.wanted(card, pair);
        if (!wanted || this.failures.get(pair.sink) === this.attemptOf(wanted)) continue;
        if (!isAsWanted(snapshot, wanted) && !this.canWait(snapshot, card, pair)) return wanted;
      }
    }
    return undefined;
  }

  /** A sink's description changes only by making the sink again, which can wait until it is idle. */
  private canWait(snapshot: ServerSnapshot, card: StoredCard, pair: StoredPair): boolean {
    const sink = sinkNamed(snapshot, pair.sink);
    const asItIs = sink && this.wanted(card, { ...pair, name: sink.description });
    if (!asItIs || !isAsWanted(snapshot, asItIs)) return false;
    return [sink, asItIs.master].some((used) => streamsOn(snapshot, used).length > 0);
  }

  private attemptOf({ master, guard, remap }: WantedPair): string {
    return JSON.stringify([this.deps.server.session, master?.index, guard, remap]);
  }

  private async mend(pair: WantedPair): Promise<void> {
    const attempt = this.attemptOf(pair);
    try {
      await this.sinks.ensure(pair);
      this.clearFailure(pair.sink);
    } catch (error) {
      this.failures.set(pair.sink, attempt);
      this.cards.problems.set(pair.sink, `The sound server did not make it (${messageOf(error)})`);
    }
  }

  clearFailure(sink: string): void {
    this.failures.delete(sink);
    this.cards.problems.delete(sink);
  }

  /** Our pairs that the settings lack, as after a crash that came before they were saved. */
  private adopt(): void {
    const { owner } = this.cards;
    for (const { name, description, properties } of this.deps.server.snapshot?.sinks ?? []) {
      if (properties[OWNER] !== owner) continue;
      const id = properties[CARD] ?? "";
      const channels = properties[CHANNELS]?.split(",") ?? [];
      const master = this.cards.masterOf(id);
      if (!master || name !== pairSinkName(owner, id, channels)) continue;
      const { pairs } = this.cards.remember(id, master.name, channelsOf(master));
      if (pairs.some(({ sink }) => sink === name)) continue;
      pairs.push({ sink: name, channels, name: freeNameFrom(description, [], "Pair") });
    }
  }

  private configKey(snapshot: ServerSnapshot): string {
    const { stored, kept, owner } = this.cards;
    return JSON.stringify(keptModules(stored, kept.sinks, { dialect: dialectOf(snapshot), owner }));
  }

  /** Carries a new name of a room or of a master into the config. */
  private async refreshConfig(): Promise<void> {
    const { env, server } = this.deps;
    const { snapshot } = server;
    if (!snapshot || this.configKey(snapshot) === this.checkedConfig) return;
    await this.readConfig(snapshot);
    this.checkedConfig = this.configKey(snapshot);
    this.configProblem = null;
    const { stored, kept, owner } = this.cards;
    const known = stored.flatMap(({ pairs }) => pairs.map(({ sink }) => sink));
    // Only a change that the user has seen may take a pair out of the config.
    if (kept.sinks.size === 0 || [...kept.sinks].some((sink) => !known.includes(sink))) return;
    const dialect = dialectOf(snapshot);
    try {
      await applyEdits(await planKept(env, stored, kept.sinks, { dialect, owner }));
    } catch (error) {
      this.configProblem = `The kept pairs could not be brought up to date. ${messageOf(error)}`;
    }
  }
}
