// Makes a group the default output, and gives the default back afterwards.

import type { Sink } from "../../../native/pulse/introspect";
import { UserError } from "../../base/errors";
import { GROUP_SINK_PREFIX } from "../../outputs/sink-names";
import type { SoundServer } from "../../outputs/sound-server";
import type { Settings } from "../../settings/schema";

/** To both servers, this name means that nobody has chosen a default. */
const NO_CHOICE = "@NONE@";
/** After that, the server picks a default of its own within this time. */
const PICKING_MS = 1000;

export class DefaultOutput {
  /** Outlives the sink, so that the group is the default again after a restart of the server. */
  groupId: string | null = null;
  /** The default to go back to. */
  private former: string | null;
  /** While `former` is unplugged and still wanted: the sink that is the default meanwhile. */
  private standIn: string | null | undefined;
  private pickedByMs = 0;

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

  /** The default output is the sink of one of our groups. */
  noteGroup(groupId: string | null): void {
    this.groupId = groupId;
    this.settings.previousDefaultSink = this.former;
    this.standIn = null;
  }

  /** The default output is any other sink. */
  noteOrdinary({ name }: Sink): void {
    this.groupId = null;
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
    await this.server.operations.setDefaultSink(name);
    await this.server.until((snapshot) => snapshot.defaultSink === name);
  }

  /**
   * If the former default is unplugged, no other output is chosen in its place for good: the sound
   * server picks one, and the former one is the default again when it returns. `sinkStays` is false
   * if the group's sink is about to go, which makes the server pick by itself.
   */
  async giveBack(sinkStays: boolean): Promise<void> {
    const { server } = this;
    const former = this.named(this.former);
    this.groupId = null;
    if (former) return this.choose(former.name);
    if (!sinkStays) return;
    const isOrdinary = (name: string | null): boolean => !name?.startsWith(GROUP_SINK_PREFIX);
    const [best] = (server.snapshot?.sinks ?? [])
      .filter(({ name }) => isOrdinary(name))
      .toSorted((a, b) => Number(a.card === null) - Number(b.card === null));
    if (!best) throw new UserError("There is no other output to play this computer on");
    await this.choose(best.name);
    // Older servers do not know this name. The stand-in is then replaced only while Roomtone runs.
    this.pickedByMs = Infinity;
    await server.operations.setDefaultSink(NO_CHOICE).catch(() => {});
    await server.refresh();
    this.pickedByMs = performance.now() + PICKING_MS;
  }

  private named(name: string | null | undefined): Sink | undefined {
    return this.server.snapshot?.sinks.find((sink) => sink.name === name);
  }
}
