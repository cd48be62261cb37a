import type { Sink, SinkInput } from "../../../native/pulse/introspect";
import type { Handlers } from "../../../shared/handlers";
import type { Louder, LouderAnswer } from "../../../shared/louder";
import type { AppStreamState, Place, RememberedAppState } from "../../../shared/mixer";
import { plain } from "../../../shared/words";
import { UserError } from "../../base/errors";
import { hint } from "../../base/nearest";
import type { RememberedApp } from "../../settings/mixer";
import type { FeatureDeps } from "../deps";
import { absent, findPlace, placeOf, roomsOf, sinkOf } from "../routes/places";
import { guarded, isBlast, louderBy } from "../routes/reach";
import { appsOf, type AppStream } from "./app-streams";
import { hasLanded, loudest, percent, Proportions } from "./channel-volumes";
import { Homing } from "./homing";
import type { Turns } from "./turns";

/** By key, or else by key or name in any case. */
function matching<T extends { key: string; name: string }>(items: T[], reference: string): T[] {
  const exact = items.filter(({ key }) => key === reference);
  if (exact.length > 0) return exact;
  return items.filter(({ key, name }) => [plain(key), plain(name)].includes(plain(reference)));
}

/** Other programs' streams, and the places that are remembered for them. */
export class Apps {
  private readonly proportions = new Proportions();
  /** By `homingKey`. */
  private homings = new Map<string, Homing>();
  /** The streams that a command is moving, whose old place must not call them back meanwhile. */
  private readonly moving = new Set<string>();

  constructor(
    private readonly deps: FeatureDeps,
    private readonly turns: Turns,
  ) {}

  readonly handlers: Handlers<`mixer/app/${string}`> = {
    "mixer/app/volume": ({ app, volume }) =>
      this.turns.take(`app ${app}`, async () => {
        const streams = this.find(app);
        const fixed = streams.find(({ input }) => input.fixedVolume);
        if (fixed) throw new UserError(`${fixed.name} has no volume that can be set`);
        await Promise.all(streams.map((stream) => this.setVolume(stream, volume)));
      }),
    "mixer/app/mute": ({ app, muted }) =>
      this.turns.take(`app ${app}`, async () => {
        for (const stream of this.find(app)) await this.setMuted(stream, muted);
      }),
    "mixer/app/move": (command) =>
      this.turns.take(`app ${command.app}`, async () => {
        const streams = this.find(command.app);
        const place = findPlace(this.deps, command.place);
        const sink = await this.deps.routes.prepare(place);
        if (!sink) throw absent(place);
        return this.send(streams, sink, command.louder, () => {
          for (const stream of streams) this.homings.get(this.homingKey(stream))?.release();
        });
      }),
    "mixer/app/remember": ({ app, place, louder }) =>
      this.turns.take(`app ${app}`, () => this.remember(app, findPlace(this.deps, place), louder)),
    "mixer/app/forget": ({ app }) => {
      const rules = matching(this.rules, this.lookUp(app)[0]?.key ?? app);
      if (rules.length === 0) {
        throw new UserError(`No place is remembered for ${JSON.stringify(app)}`);
      }
      this.deps.settings.mixer.remembered = this.rules.filter((rule) => !rules.includes(rule));
    },
  };

  /** Sends the streams of remembered apps to their places. */
  update(): void {
    const { deps } = this;
    const { snapshot } = deps.server;
    const before = this.homings;
    this.homings = new Map();
    const defaultSink = snapshot?.sinks.find(({ name }) => name === snapshot.defaultSink);
    for (const rule of this.rules) {
      const home = sinkOf(deps, rule.place);
      if (home) rule.place.name = placeOf(deps, home).name;
      for (const stream of appsOf(snapshot).filter(({ key }) => key === rule.key)) {
        const key = this.homingKey(stream);
        const homing = before.get(key) ?? new Homing();
        this.homings.set(key, homing);
        if (this.moving.has(stream.id)) continue;
        const due = homing.see({
          sink: stream.input.sink,
          home: home?.index ?? null,
          defaultSink: defaultSink?.index ?? null,
          nowMs: performance.now(),
        });
        // It fails if the stream has ended or forbids it. The state shows where it plays.
        if (due && home) this.bringHome(stream, rule.place).catch(() => {});
      }
    }
  }

  states(): AppStreamState[] {
    const { snapshot } = this.deps.server;
    return appsOf(snapshot).map(({ input, id, key, name, title, icon }) => {
      const sink = snapshot?.sinks.find(({ index }) => index === input.sink);
      return {
        id,
        key,
        name,
        title,
        icon,
        volume: input.fixedVolume ? null : percent(loudest(input.volumes)),
        muted: input.muted,
        playing: !input.corked,
        place: sink ? placeOf(this.deps, sink) : null,
      };
    });
  }

  remembered(): RememberedAppState[] {
    return this.rules.map(({ key, name, icon, place }) => ({
      key,
      name,
      icon,
      place: { kind: place.kind, id: place.id, name: place.name },
      available: sinkOf(this.deps, place) !== undefined,
    }));
  }

  private async bringHome({ input }: AppStream, place: Place): Promise<void> {
    const { deps } = this;
    const isNew = roomsOf(deps, place).some(({ firstVolume }) => firstVolume !== undefined);
    const sink = isNew ? await deps.routes.prepare(place) : sinkOf(deps, place);
    if (sink) await deps.server.operations.moveSinkInput(input.index, sink.name);
  }

  private get rules(): RememberedApp[] {
    return this.deps.settings.mixer.remembered;
  }

  private homingKey({ id }: AppStream): string {
    return `${this.deps.server.session} ${id}`;
  }

  private lookUp(reference: string): AppStream[] {
    const apps = appsOf(this.deps.server.snapshot);
    const stream = apps.find(({ id }) => id === reference);
    return stream ? [stream] : matching(apps, reference);
  }

  private find(reference: string): AppStream[] {
    const streams = this.lookUp(reference);
    if (streams.length === 0) throw this.notPlaying(reference);
    return streams;
  }

  private notPlaying(reference: string): UserError {
    const names = appsOf(this.deps.server.snapshot).map(({ name }) => name);
    return new UserError(
      `No app named ${JSON.stringify(reference)} is playing${hint(reference, names)}`,
    );
  }

  private async remember(reference: string, place: Place, louder?: Louder): Promise<LouderAnswer> {
    const app = this.lookUp(reference)[0] ?? matching(this.rules, reference)[0];
    if (!app) throw this.notPlaying(reference);
    const { key, name, icon } = app;
    const sink = await this.deps.routes.prepare(place);
    const streams = appsOf(this.deps.server.snapshot).filter((stream) => stream.key === key);
    const store = (): void => {
      for (const stream of streams) this.homings.delete(this.homingKey(stream));
      const rule = this.rules.find((candidate) => candidate.key === key);
      if (rule) Object.assign(rule, { name, icon, place });
      else this.rules.push({ key, name, icon, place: { ...place } });
    };
    return sink ? this.send(streams, sink, louder, store) : guarded(louder, null, store);
  }

  /** To keep the loudness it turns the app down, since the place's volume is that of others too. */
  private send(
    streams: AppStream[],
    sink: Sink,
    louder: Louder | undefined,
    afterwards: () => void,
  ): Promise<LouderAnswer> {
    const { server, routes } = this.deps;
    const after = routes.reach.ofSink(sink);
    const rising = streams.flatMap((stream) => {
      const from = server.snapshot?.sinks.find(({ index }) => index === stream.input.sink);
      const before = from && !stream.input.muted ? routes.reach.ofSink(from) : after;
      return isBlast(before, after) ? { stream, before } : [];
    });
    const [first] = rising;
    const blast = first && {
      question: `${first.stream.name} will be ${louderBy(first.before, after)} in ${placeOf(this.deps, sink).name}.`,
      keep: async (): Promise<string> => {
        const outcomes = rising.map(({ stream, before }) => this.turnDown(stream, before / after));
        return `${first.stream.name} ${(await Promise.all(outcomes))[0]}, so that it gets no louder`;
      },
    };
    return guarded(louder, blast ?? null, async () => {
      for (const stream of streams) await this.move(stream, sink);
      afterwards();
    });
  }

  private async turnDown(stream: AppStream, factor: number): Promise<string> {
    const { input } = stream;
    const volume = Math.floor(100 * loudest(input.volumes) * Math.cbrt(factor) + 0.01);
    if (volume > 0 && !input.fixedVolume) {
      await this.setVolume(stream, volume);
      return `is turned down to ${volume}%`;
    }
    await this.setMuted(stream, true);
    return "is muted";
  }

  private async setMuted({ input }: AppStream, muted: boolean): Promise<void> {
    await this.deps.server.operations.setSinkInputMute(input.index, muted);
    await this.until(input, (now) => now.muted === muted);
  }

  private async setVolume({ key, input }: AppStream, volume: number): Promise<void> {
    const wanted = this.proportions.of(key, input.volumes).map((share) => (share * volume) / 100);
    await this.deps.server.operations.setSinkInputVolume(input.index, wanted);
    await this.until(input, ({ volumes }) => hasLanded(volumes, input.volumes, wanted));
  }

  private async move({ id, name, input }: AppStream, sink: Sink): Promise<void> {
    const { operations } = this.deps.server;
    this.moving.add(id);
    try {
      await operations.moveSinkInput(input.index, sink.name);
      await this.until(input, (now) => now.sink === sink.index);
    } catch (cause) {
      throw new UserError(`The sound server would not move ${name}`, { cause });
    } finally {
      this.moving.delete(id);
    }
  }

  /** A stream that has ended has nothing left to show. */
  private until({ index }: SinkInput, shows: (input: SinkInput) => boolean): Promise<void> {
    return this.deps.server.until(({ sinkInputs }) =>
      sinkInputs.every((input) => input.index !== index || shows(input)),
    );
  }
}
