// Loads and unloads the modules of one pair, so that no app's sound strays meanwhile.

import type { Module, ServerSnapshot, Sink, SinkInput } from "../../../native/pulse/introspect";
import { UserError } from "../../base/errors";
import { loadSink, type ModuleSpec } from "../../outputs/load-sink";
import { formatModuleArguments, parseModuleArguments } from "../../outputs/module-arguments";
import type { SoundServer } from "../../outputs/sound-server";
import type { CardArrivals } from "../volumes/card-arrivals";
import { guardName, type PairModules } from "./modules";

/** Half a percent: PipeWire rounds what it is given. */
const SAME_VOLUME = 0.005;

export interface WantedPair extends PairModules {
  sink: string;
  /** Null when the pair is to lead nowhere. */
  master: Sink | null;
}

function modulesNamed(snapshot: ServerSnapshot | null, sink: string): Module[] {
  return (snapshot?.modules ?? []).filter(
    ({ argument }) => argument.includes(sink) && parseModuleArguments(argument).sink_name === sink,
  );
}

export function sinkNamed(snapshot: ServerSnapshot | null, name: string): Sink | undefined {
  return snapshot?.sinks.find((sink) => sink.name === name);
}

/** Leaves out the streams by which pairs reach their master. */
export function streamsOn(snapshot: ServerSnapshot, sink: Sink | null | undefined): SinkInput[] {
  const isRemap = (index: number | null): boolean =>
    snapshot.modules.some(({ index: own, name }) => own === index && name === "module-remap-sink");
  return snapshot.sinkInputs.filter(
    (input) =>
      input.sink === sink?.index && !input.properties["node.link-group"] && !isRemap(input.module),
  );
}

/** The loaded module that is as `spec` says and, if a master is given, plays to it. */
function findLoaded(
  snapshot: ServerSnapshot,
  spec: ModuleSpec,
  master: Sink | null,
): Module | null {
  const plays = (module: Module): boolean =>
    snapshot.sinkInputs.some(
      (input) => input.module === module.index && input.sink === master?.index,
    );
  const isIt = (module: Module): boolean =>
    module.argument === spec.argument && (master === null || plays(module));
  return snapshot.modules.findLast(isIt) ?? null;
}

function guardIsRight(snapshot: ServerSnapshot, { guard, master }: WantedPair): boolean {
  return guard === null || findLoaded(snapshot, guard, master) !== null;
}

function remapIsRight(snapshot: ServerSnapshot, pair: WantedPair): boolean {
  const module = findLoaded(snapshot, pair.remap, pair.guard ? null : pair.master);
  return (
    module !== null &&
    sinkNamed(snapshot, pair.sink) !== undefined &&
    snapshot.sinkInputs.some((input) => input.module === module.index)
  );
}

export function isAsWanted(snapshot: ServerSnapshot, pair: WantedPair): boolean {
  return guardIsRight(snapshot, pair) && remapIsRight(snapshot, pair);
}

/** A condition to wait for, which throws as soon as the pair's master has gone. */
function whileMasterLasts(
  pair: WantedPair,
  holds: typeof isAsWanted,
): (snapshot: ServerSnapshot) => boolean {
  return (now) => {
    const gone = pair.master && !now.sinks.some(({ index }) => index === pair.master?.index);
    if (gone) throw new UserError("its card is gone");
    return holds(now, pair);
  };
}

export class PairSinks {
  constructor(
    private readonly server: SoundServer,
    private readonly arrivals: CardArrivals,
    /** Where apps' streams wait while their pair is replaced. */
    private readonly parkingName: string,
  ) {}

  /** Makes the pair, or replaces the part of it that differs. */
  async ensure(pair: WantedPair): Promise<void> {
    const { server } = this;
    if (this.shows((now) => isAsWanted(now, pair))) return;
    const specs = pair.guard ? [pair.guard, pair.remap] : [pair.remap];
    if (pair.guard && this.shows((now) => specs.every((spec) => findLoaded(now, spec, null)))) {
      // A guard finds a card that has just arrived by itself.
      await server.until(whileMasterLasts(pair, isAsWanted)).catch(() => undefined);
    }
    if (this.shows((now) => remapIsRight(now, pair))) return this.ensureGuard(pair);

    const old = sinkNamed(server.snapshot, pair.sink);
    await this.whileParked(old, async () => {
      await this.unload(modulesNamed(server.snapshot, pair.sink));
      await this.ensureGuard(pair);
      const isComplete = whileMasterLasts(pair, remapIsRight);
      if (!old) return loadSink(server, pair.sink, pair.remap, { isComplete, leaveAsleep: true });
      await this.arrivals.whileRestoring(pair.sink, async () => {
        await loadSink(server, pair.sink, pair.remap, { isComplete });
        await this.restoreLevels(old);
      });
    });
  }

  async remove(sink: string): Promise<void> {
    await this.server.refresh();
    await this.unload(modulesNamed(this.server.snapshot, sink));
    await this.unload(modulesNamed(this.server.snapshot, guardName(sink)));
  }

  /** The new guard comes before the old one goes, so that the pair is never without. */
  private async ensureGuard(pair: WantedPair): Promise<void> {
    const { server } = this;
    if (!pair.guard || this.shows((now) => guardIsRight(now, pair))) return;
    const old = modulesNamed(server.snapshot, guardName(pair.sink));
    const index = await server.operations.loadModule(pair.guard.name, pair.guard.argument);
    try {
      await server.until(whileMasterLasts(pair, guardIsRight));
    } catch (error) {
      await server.operations.unloadModule(index);
      throw error;
    }
    await this.unload(old);
  }

  /** PipeWire shows a balance that it remembers for a new sink, but obeys only a later change. */
  private async restoreLevels({ name, volumes, muted }: Sink): Promise<void> {
    const { server } = this;
    const lowest = Math.min(...volumes);
    const set = async (wanted: number[]): Promise<void> => {
      const shows = (now: ServerSnapshot): boolean =>
        sinkNamed(now, name)?.volumes.every(
          (volume, at) => Math.abs(volume - (wanted[at] ?? volume)) < SAME_VOLUME,
        ) ?? true;
      await server.operations.setSinkVolume(name, wanted);
      await server.until(shows).catch(() => undefined);
    };
    if (volumes.some((volume) => volume !== lowest)) await set(volumes.map(() => lowest));
    await set(volumes);
    await server.operations.setSinkMute(name, muted);
  }

  /** A server sends the streams of a sink that goes to the default output, which is another room. */
  private async whileParked(sink: Sink | undefined, replace: () => Promise<void>): Promise<void> {
    const { server, parkingName } = this;
    const streams = server.snapshot ? streamsOn(server.snapshot, sink) : [];
    if (!sink || streams.length === 0) return replace();
    const moveTo = async (name: string): Promise<void> => {
      for (const { index } of streams) {
        const arrived = (now: ServerSnapshot): boolean =>
          now.sinkInputs.every(
            (input) => input.index !== index || input.sink === sinkNamed(now, name)?.index,
          );
        // One that has ended, or that refuses to be moved, will not stray either.
        await server.operations
          .moveSinkInput(index, name)
          .then(() => server.until(arrived))
          .catch(() => undefined);
      }
    };
    if (!sinkNamed(server.snapshot, parkingName)) {
      const argument = formatModuleArguments({ sink_name: parkingName });
      await loadSink(server, parkingName, { name: "module-null-sink", argument });
    }
    try {
      await moveTo(parkingName);
      await replace();
      await moveTo(sink.name);
    } finally {
      await this.remove(parkingName);
    }
  }

  private async unload(modules: Module[]): Promise<void> {
    const { server } = this;
    for (const { index } of modules) {
      await server.operations.unloadModule(index);
      await server.until(
        (now) =>
          !now.modules.some((module) => module.index === index) &&
          !now.sinks.some((sink) => sink.module === index),
      );
    }
  }

  private shows(holds: (snapshot: ServerSnapshot) => boolean): boolean {
    return this.server.snapshot !== null && holds(this.server.snapshot);
  }
}
