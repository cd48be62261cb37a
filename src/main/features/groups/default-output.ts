// Makes a group the default output, and gives the default back afterwards.

import { setTimeout as delay } from "node:timers/promises";
import type { Sink } from "../../../native/pulse/introspect";
import { UserError } from "../../base/errors";
import { GROUP_SINK_PREFIX } from "../../outputs/sink-names";
import type { SoundServer } from "../../outputs/sound-server";
import type { Settings } from "../../settings/schema";

/** To both servers, this name means that nobody has chosen a default. */
const NO_CHOICE = "@NONE@";
/** After that, the server picks a default of its own within this time. */
const PICKING_MS = 1000;
/** For this long after a start, WirePlumber may refuse a default or restore one of its own. */
const STARTING_MS = 10_000;
const RETRY_MS = 200;

export class DefaultOutput {
  /** The default to go back to. */
  private former: string | null;
  /** While `former` is unplugged and still wanted: the sink that is the default meanwhile. */
  private standIn: string | null | undefined;
  private pickedByMs = 0;
  private insistsUntilMs = 0;
  private isTaking = false;
  /** The default from before an ordinary output was chosen here. */
  private replaced: string | null = null;

  constructor(
    private readonly server: SoundServer,
    private readonly settings: Settings,
  ) {
    this.former = settings.previousDefaultSink;
    if (this.former !== null) this.standIn = null;
  }

  get sink(): Sink | undefined {
    return this.named(this.server.snapshot?.defaultSink);
  }

  /** The output that this computer plays on, or did until a sink of ours became the default. */
  get home(): string | null {
    const name = this.sink?.name ?? null;
    return name?.startsWith(GROUP_SINK_PREFIX) ? this.former : name;
  }

  /** Where the default goes when it is given back. Of several, the sound server picks one. */
  heirs(): Sink[] {
    const former = this.returnTo();
    if (former) return [former];
    return (this.server.snapshot?.sinks ?? [])
      .filter((sink) => sink !== this.sink && !sink.name.startsWith(GROUP_SINK_PREFIX))
      .toSorted((a, b) => Number(a.card === null) - Number(b.card === null));
  }

  replaceFormer(name: string, next: string): void {
    if (this.former === name) this.former = next;
  }

  /** The default output is a sink of ours. That is remembered, and outlives the sink. */
  noteGroup(targetId: string | undefined): void {
    this.settings.playsHere = targetId;
    this.settings.previousDefaultSink = this.former;
    this.standIn = null;
  }

  /** The default output is any other sink. */
  noteOrdinary({ name }: Sink): void {
    delete this.settings.playsHere;
    const { former, standIn } = this;
    const isPicking = performance.now() < this.pickedByMs;
    const wasChosen =
      standIn === undefined || (standIn !== name && !!this.named(standIn) && !isPicking);
    if (former !== null && former !== name && !wasChosen) {
      if (!this.named(former)) return void (this.standIn = name);
      if (standIn !== null) this.choose(former).catch(() => {});
    }
    this.settings.previousDefaultSink = null;
    this.standIn = undefined;
    this.former = name;
  }

  async choose(name: string): Promise<void> {
    this.insistsUntilMs = 0;
    if (this.home !== name) this.replaced = this.home;
    await this.set(name);
  }

  /** The sound server has just started, so for a while another default is not the user's choice. */
  insist(): void {
    this.insistsUntilMs = performance.now() + STARTING_MS;
  }

  /** Whether it is making this sink of ours the default again. */
  reclaims(name: string): boolean {
    if (performance.now() > this.insistsUntilMs) return false;
    if (!this.isTaking) void this.take(name).then(() => this.server.refresh());
    return true;
  }

  /** For a sink of ours that was the default before it went. Never rejects. */
  async take(name: string): Promise<void> {
    this.isTaking = true;
    await this.set(name).catch(() => delay(RETRY_MS));
    this.isTaking = false;
  }

  /**
   * If the former default is unplugged, no other output is chosen in its place for good: the sound
   * server picks one, and the former one is the default again when it returns. `sinkStays` is false
   * if the group's sink is about to go, which makes the server pick by itself.
   */
  async giveBack(sinkStays: boolean): Promise<void> {
    const { server } = this;
    const former = this.returnTo();
    delete this.settings.playsHere;
    if (former) return this.choose(former.name);
    if (!sinkStays) return;
    const [best] = this.heirs();
    if (!best) throw new UserError("There is no other output to play this computer on");
    await this.choose(best.name);
    // Older servers do not know this name. The stand-in is then replaced only while Roomtone runs.
    this.pickedByMs = Infinity;
    await server.operations.setDefaultSink(NO_CHOICE).catch(() => {});
    await server.refresh();
    this.pickedByMs = performance.now() + PICKING_MS;
  }

  private async set(name: string): Promise<void> {
    await this.server.operations.setDefaultSink(name);
    await this.server.until((snapshot) => snapshot.defaultSink === name);
  }

  private returnTo(): Sink | undefined {
    return this.named(this.former === this.sink?.name ? this.replaced : this.former);
  }

  private named(name: string | null | undefined): Sink | undefined {
    return this.server.snapshot?.sinks.find((sink) => sink.name === name);
  }
}
