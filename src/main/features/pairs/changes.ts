// Previews a change of a card's pairs, and carries it out: all of it, or none.

import type { CardState, PairChange, PairPlan, PlannedPair } from "../../../shared/pairs";
import { messageOf, UserError } from "../../base/errors";
import { dialectOf } from "../../outputs/module-arguments";
import type { StoredCard, StoredPair } from "../../settings/cards";
import type { StoredRoom } from "../../settings/schema";
import { retire } from "../rooms/retired";
import { applyEdits, undoEdits } from "../sound-config/file-edits";
import type { CardProfiles } from "./card-profiles";
import type { Cards } from "./cards";
import type { PairDeps } from "./deps";
import { planKept } from "./kept-config";
import { streamsOn } from "./pair-sinks";
import { planPairs, warningsFor } from "./plan";
import { afterSplit, afterUnsplit } from "./succession";
import type { Upkeep } from "./upkeep";

const NOTHING_TO_KEEP_IN =
  "Keeping pairs for other apps needs PulseAudio or PipeWire. Roomtone remembers its own without that";

interface Prepared {
  plan: PairPlan;
  /** The card as it is to be stored. */
  after: StoredCard;
}

function pairsAfter(before: readonly StoredPair[], planned: readonly PlannedPair[]): StoredPair[] {
  const pairs = new Map(before.map((pair) => [pair.sink, pair]));
  for (const { action, sink, channels, name } of planned) {
    if (action === "remove") pairs.delete(sink);
    else pairs.set(sink, { ...pairs.get(sink), sink, channels, name });
  }
  return [...pairs.values()];
}

export class Changes {
  constructor(
    private readonly deps: PairDeps,
    private readonly cards: Cards,
    private readonly profiles: CardProfiles,
    private readonly upkeep: Upkeep,
  ) {}

  async preview(change: PairChange): Promise<PairPlan> {
    return (await this.prepare(change)).plan;
  }

  async apply(change: PairChange): Promise<PairPlan> {
    const { plan, after } = await this.prepare(change);
    if (this.deps.backend.portAudio) {
      // Through PortAudio a pair is only a stored route, so there is no sink to make.
      Object.assign(this.cards.remember(after.id, after.sink, after.channels), after);
      this.deps.refreshOutputs();
      await this.commit(change, plan, after);
      return plan;
    }
    const roomsBefore = this.deps.rooms.all.map(({ id }) => id);
    await applyEdits(plan.edits);
    const touched: PlannedPair[] = [];
    try {
      for (const pair of change.type === "pair/keep" ? [] : plan.pairs) {
        touched.push(pair);
        await this.bringAbout(after, pair.sink);
      }
    } catch (error) {
      const pair = touched.at(-1);
      const verb = pair?.action === "remove" ? "remove" : "make";
      const left = await this.rollBack(plan, touched, roomsBefore);
      const outcome = left ? `Not all could be undone (${left})` : "Nothing was changed";
      throw new UserError(
        `The sound server did not ${verb} "${pair?.name}" (${messageOf(error)}). ${outcome}`,
      );
    }
    await this.commit(change, plan, after);
    const { snapshot } = this.deps.server;
    if (snapshot) await this.upkeep.readConfig(snapshot);
    return plan;
  }

  private locate(change: PairChange): { card: CardState; change: PairChange } {
    if (change.type !== "pair/remove") return { card: this.cards.find(change.card), change };
    const { card, pair } = this.cards.findPair(change.room);
    return { card, change: { ...change, room: pair.sink } };
  }

  private async prepare(asked: PairChange): Promise<Prepared> {
    const { env, server, backend } = this.deps;
    const { cards } = this;
    await server.refresh();
    const { snapshot } = server;
    if (snapshot) await this.upkeep.readConfig(snapshot);
    else if (!backend.portAudio) {
      throw new UserError(backend.state().problem ?? "There is no sound server");
    }
    this.upkeep.observe();

    const { card, change } = this.locate(asked);
    const pairs = planPairs(card, change, cards.planContext(card.id));
    const { id, sink, channels } = card;
    const before = cards.storedOf(id) ?? { id, sink, channels, profile: null, pairs: [] };
    const after = { ...before, pairs: pairsAfter(before.pairs, pairs) };
    after.profile ??= this.profiles.activeOf(id);
    if (!snapshot) {
      if (pairs.some(({ kept }) => kept)) throw new UserError(NOTHING_TO_KEEP_IN);
      const warnings = warningsFor(card, change, pairs, new Set());
      return { plan: { card: id, pairs, edits: [], warnings }, after };
    }

    const kept = new Set(cards.kept.sinks);
    const editsConfig = pairs.some((pair) => pair.kept || kept.has(pair.sink));
    for (const pair of pairs) kept[pair.kept ? "add" : "delete"](pair.sink);
    const dialect = dialectOf(snapshot);
    const all = cards.stored.includes(before)
      ? cards.stored.map((other) => (other === before ? after : other))
      : [...cards.stored, after];
    const edits = editsConfig
      ? await planKept(env, all, kept, { dialect, owner: cards.owner })
      : [];

    const playing = snapshot.sinks.filter((other) => streamsOn(snapshot, other).length > 0);
    const warnings = warningsFor(card, change, pairs, new Set(playing.map(({ name }) => name)));
    if (cards.kept.problem) warnings.push(cards.kept.problem);
    const changed = edits.filter((edit) => edit.before !== edit.after);
    return { plan: { card: id, pairs, edits: changed, warnings }, after };
  }

  /** Makes one sink as `card` has it, or removes it if `card` has none. */
  private async bringAbout(card: StoredCard | undefined, sink: string): Promise<void> {
    const pair = card?.pairs.find((candidate) => candidate.sink === sink);
    if (!card || !pair) return this.upkeep.sinks.remove(sink);
    const wanted = this.upkeep.wanted(card, pair);
    if (!wanted?.master) throw new UserError("its card is gone");
    await this.upkeep.sinks.ensure(wanted);
  }

  /** Gives the first reason why something could not be undone. */
  private async rollBack(
    plan: PairPlan,
    touched: PlannedPair[],
    roomsBefore: string[],
  ): Promise<string | undefined> {
    const { rooms } = this.deps;
    const reasons: string[] = [];
    const note = (error: unknown): void => void reasons.push(messageOf(error));
    await undoEdits(plan.edits).catch(note);
    for (const { sink, channels } of touched.toReversed()) {
      await this.bringAbout(this.cards.storedOf(plan.card), sink).catch(note);
      const room = this.cards.roomOf(plan.card, channels);
      if (room && !roomsBefore.includes(room.id) && !rooms.outputOf(room)) rooms.forget(room);
    }
    return reasons[0];
  }

  private async commit(change: PairChange, plan: PairPlan, after: StoredCard): Promise<void> {
    const { settings } = this.deps;
    const card = Object.assign(this.cards.remember(after.id, after.sink, after.channels), after);
    for (const { action, sink, channels, name } of plan.pairs) {
      this.upkeep.clearFailure(sink);
      const room = this.cards.roomOf(card.id, channels);
      if (!room) continue;
      if (action === "remove") retire(settings, room);
      else room.name = name;
    }
    const whole = this.cards.roomOn(card.id);
    const roomsWith = (wanted: PlannedPair["action"]): StoredRoom[] =>
      plan.pairs.flatMap(({ action, channels }) =>
        action === wanted ? (this.cards.roomOf(card.id, channels) ?? []) : [],
      );
    if (plan.pairs.some(({ action }) => action === "create")) {
      this.profiles.rememberActive(card);
      // Left on, the whole card would be a second player on its front pair.
      if (whole?.enabled) whole.enabled = null;
      if (whole) await afterSplit(this.deps, whole, roomsWith("create"));
    }
    if (card.pairs.length === 0 && ["pair/remove", "pair/unsplit"].includes(change.type)) {
      if (whole) afterUnsplit(this.deps, whole, roomsWith("remove"));
      settings.cards.known = this.cards.stored.filter((other) => other !== card);
    }
  }
}
