import pLimit from "p-limit";
import type { Handlers } from "../../../shared/handlers";
import type { CardState, PairChange, PairPlan } from "../../../shared/pairs";
import type { AppState } from "../../../shared/state";
import { coalesce } from "../../base/coalesce";
import { UserError } from "../../base/errors";
import { isBeyondPulse, resolveChannels } from "../../outputs/channels";
import type { Feature } from "../feature";
import { CardProfiles } from "./card-profiles";
import { Cards } from "./cards";
import { Changes } from "./changes";
import type { PairDeps } from "./deps";
import { sinkNamed } from "./pair-sinks";
import { raiseCard } from "./succession";
import { playTone } from "./test-tone";
import { Upkeep } from "./upkeep";

/** Splits cards into pairs, and brings those back whenever they can exist. */
export class Pairs implements Feature {
  readonly handlers: Handlers<`pair/${string}`> = {
    "pair/apply": (change) => this.apply(change),
    "pair/remove": (change) => this.apply(change),
    "pair/unsplit": (change) => this.apply(change),
    "pair/keep": (change) => this.apply(change),
    "pair/preview": ({ change }) => this.inTurn(() => this.changes.preview(change)),
    "pair/profile": async ({ card, profile }) => {
      await this.inTurn(() => this.profiles.choose(this.known.find(card), profile));
      await this.settle();
    },
    "pair/raise-card": ({ card }) =>
      this.inTurn(async () => {
        const { id, name } = this.known.find(card);
        const whole = this.known.roomOn(id);
        if (!whole) throw new UserError(`${name} is unplugged`);
        await raiseCard(this.deps, whole);
      }),
    "pair/test": ({ card, channels }) => this.test(card, channels),
  };
  private readonly known: Cards;
  private readonly profiles: CardProfiles;
  private readonly upkeep: Upkeep;
  private readonly changes: Changes;
  private readonly afterChanges = pLimit(1);
  private turns = 0;
  private readonly afterTones = pLimit(1);
  private tone = new AbortController();
  private closing = false;

  constructor(private readonly deps: PairDeps) {
    this.known = new Cards(deps);
    this.profiles = new CardProfiles(deps.server, this.known);
    this.upkeep = new Upkeep(deps, this.known, this.profiles);
    this.changes = new Changes(deps, this.known, this.profiles, this.upkeep);
  }

  start(): Promise<void> {
    return this.settle();
  }

  update(): void {
    if (this.turns > 0 || this.closing) return;
    this.upkeep.observe();
    if (this.upkeep.hasWork) void this.settle();
  }

  /** Settles once the stored pairs that can exist do. Never rejects. */
  private readonly settle = coalesce(() =>
    this.inTurn(async () => (this.closing ? undefined : this.upkeep.run())),
  );

  state(): Pick<AppState, "cards"> {
    return { cards: this.known.list() };
  }

  notices(): string[] {
    const { known, upkeep, profiles } = this;
    const failed = known.stored
      .filter(({ id }) => known.masterOf(id))
      .flatMap(({ pairs }) => pairs)
      .filter(({ sink }) => known.problems.has(sink))
      .map(({ name, sink }) => `${name} is missing. ${known.problems.get(sink)}`);
    const config = upkeep.configProblem === null ? [] : [upkeep.configProblem];
    return [...failed, ...profiles.problems.values(), ...config];
  }

  /** Pairs stay, kept or not: the apps that play to one would be moved to another room. */
  async close(): Promise<void> {
    this.closing = true;
    this.tone.abort();
    await Promise.all([this.afterTones(() => {}), this.afterChanges(() => {})]);
  }

  private apply(change: PairChange): Promise<PairPlan> {
    return this.inTurn(async () => {
      const plan = await this.changes.apply(change);
      this.upkeep.observe();
      return plan;
    });
  }

  /** One thing at a time touches the modules, the config and the stored pairs. */
  private inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    this.turns++;
    return this.afterChanges(() =>
      task().finally(() => {
        this.turns--;
        this.deps.onChange();
      }),
    );
  }

  private test(reference: string, texts: string[]): Promise<void> {
    const card = this.known.find(reference);
    const channels = resolveChannels(texts, card);
    this.tone.abort();
    const { signal } = (this.tone = new AbortController());
    return this.afterTones(() => this.sound(card, channels, signal));
  }

  /** The audio worker is the only thread that may use PortAudio. */
  private async soundInWorker(
    card: CardState,
    channels: string[],
    signal: AbortSignal,
  ): Promise<void> {
    const { askForTone } = this.deps;
    const device = this.known.outputOf(card.id)?.route.device;
    if (!device || signal.aborted) return;
    signal.addEventListener("abort", () => void askForTone(null).catch(() => {}));
    await askForTone({ device, targets: channels.map((name) => device.channels.indexOf(name)) });
  }

  private async sound(card: CardState, channels: string[], signal: AbortSignal): Promise<void> {
    const { server } = this.deps;
    const { sinks, probeName } = this.upkeep;
    const master = this.known.masterOf(card.id);
    if (!master) throw new UserError(`${card.name} is unplugged`);
    if (master.muted) throw new UserError(`${card.name} is muted in the system's mixer`);
    if (this.deps.backend.portAudio) return this.soundInWorker(card, channels, signal);
    if (!channels.some(isBeyondPulse)) return playTone(server.pulse, master, channels, signal);

    // Only a pair reaches these channels.
    const probe = this.upkeep.wanted(card, { sink: probeName, channels, name: "Test tone" });
    try {
      if (probe) await sinks.ensure(probe);
      const sink = sinkNamed(server.snapshot, probeName);
      if (!sink) throw new UserError(`${card.name} is unplugged`);
      await playTone(server.pulse, sink, sink.channels, signal);
    } finally {
      await sinks.remove(probeName);
    }
  }
}
