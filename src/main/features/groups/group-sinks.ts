import type { Sink } from "../../../native/pulse/introspect";
import { coalesce } from "../../base/coalesce";
import { digest } from "../../base/digest";
import { messageOf, UserError } from "../../base/errors";
import { loadSink } from "../../outputs/load-sink";
import { dialectOf, formatModuleArguments } from "../../outputs/module-arguments";
import { SinkControls } from "../../outputs/sink-controls";
import { serverKindOf, type SoundServer } from "../../outputs/sound-server";
import type { Settings, StoredRoom } from "../../settings/schema";
import { isEnabled, type Rooms } from "../rooms/rooms";
import { DefaultOutput } from "./default-output";
import type { Groups } from "./groups";
import { groupTarget, roomTarget, sinkNameOf, type SinkTarget } from "./sink-targets";

const OWNER = "roomtone.owner";
const GROUP = "roomtone.group";
const USUAL_SAMPLE_RATE = 48_000;

interface GroupSinksDeps {
  server: SoundServer;
  settings: Settings;
  rooms: Rooms;
  groups: Groups;
  /** Tells this installation's sinks from those of another on the same sound server. */
  settingsFolder: string;
  /** Whether an app that plays straight to the room's output obeys the room. */
  governsApps(room: StoredRoom): boolean;
  /** Settles once no output is louder than its room. */
  landed(): Promise<void>;
  onChange(): void;
}

/** Keeps one sink for each target, and the default output when one of them is it. */
export class GroupSinks {
  /** By sink name, so that a rename or a new session is a new attempt. */
  readonly problems = new Map<string, string>();
  readonly defaultOutput: DefaultOutput;
  /** Until then no sink becomes the default by itself, as what is playing must be weighed first. */
  launched = false;
  private readonly owner: string;
  private readonly controls = new Map<string, SinkControls>();
  /** The rooms that apps have been sent to. */
  private readonly needed = new Set<string>();
  private readonly withdrawn = new Set<string>();
  private session = 0;
  private creating: string | null = null;
  private closing = false;

  constructor(private readonly deps: GroupSinksDeps) {
    this.owner = digest(deps.settingsFolder);
    this.defaultOutput = new DefaultOutput(deps.server, deps.settings);
  }

  /** Settles once the sinks match the targets. Never rejects. */
  readonly settle = coalesce(async () => {
    for (const target of this.missing()) await this.create(target);
    for (const sink of this.stale()) await this.remove(sink);
  });

  targets(): SinkTarget[] {
    const { groups, rooms, settings } = this.deps;
    const needed = [
      ...this.needed,
      settings.playsHere,
      ...settings.mixer.remembered.map(({ place }) => place.id),
      // After a crash, apps are still playing to these.
      ...this.own().map(({ properties }) => properties[GROUP]),
    ];
    const withSink = rooms.all.filter(
      (room) => needed.includes(room.id) && isEnabled(room) && !this.deps.governsApps(room),
    );
    return [
      ...groups.saved.map((group) => groupTarget(groups, group)),
      ...withSink.map((room) => roomTarget(groups, room)),
    ].filter(({ id }) => !this.withdrawn.has(id));
  }

  /** From now on the room has a sink, for as long as its output would not do. */
  need(roomId: string): void {
    this.needed.add(roomId);
  }

  hasTarget(id: string): boolean {
    return this.targetWith(id) !== undefined;
  }

  targetOf({ properties }: Sink): SinkTarget | undefined {
    return properties[OWNER] === this.owner ? this.targetWith(properties[GROUP]) : undefined;
  }

  sinkOf({ id }: { id: string }): Sink | undefined {
    const target = this.targetWith(id);
    return target && this.sinkFor(target);
  }

  problemOf(id: string): UserError | undefined {
    const target = this.targetWith(id);
    const problem = target && this.problems.get(sinkNameOf(target));
    return problem ? new UserError(problem) : undefined;
  }

  isDefault(group: { id: string }): boolean {
    const sink = this.sinkOf(group);
    return sink !== undefined && sink.name === this.deps.server.snapshot?.defaultSink;
  }

  own(): Sink[] {
    const sinks = this.deps.server.snapshot?.sinks ?? [];
    return sinks.filter(({ properties }) => properties[OWNER] === this.owner);
  }

  /** Call after every change, to a group or on the sound server. */
  update(): void {
    const { server } = this.deps;
    if (this.session !== server.session) {
      this.problems.clear();
      if (this.launched) this.defaultOutput.insist();
    }
    this.session = server.session;
    this.trackDefault();

    const unused = new Set(this.controls.keys());
    for (const target of this.targets()) {
      const sink = this.sinkFor(target);
      if (!sink) continue;
      const key = `${server.session} ${sink.index} ${sink.name}`;
      const ours = { ...target.controls, onChange: () => this.deps.onChange() };
      const controls = this.controls.get(key) ?? new SinkControls(server, sink, ours);
      this.controls.set(key, controls);
      unused.delete(key);
      controls.exchange(sink);
    }
    for (const key of unused) {
      this.controls.get(key)?.close();
      this.controls.delete(key);
    }
    if (this.missing().length > 0 || this.stale().length > 0) void this.settle();
  }

  /** Removes a target's sink, and then lets `forget` remove the target. */
  async withdraw(id: string, forget: () => void): Promise<void> {
    this.withdrawn.add(id);
    await this.settle();
    this.withdrawn.delete(id);
    forget();
  }

  /** Gives the default output back, and removes our sinks. */
  async close(): Promise<void> {
    const { settings } = this.deps;
    const { playsHere, previousDefaultSink } = settings;
    this.closing = true;
    await this.settle();
    this.trackDefault();
    if (playsHere !== undefined) Object.assign(settings, { playsHere, previousDefaultSink });
    for (const controls of this.controls.values()) controls.close();
  }

  private targetWith(id: string | undefined): SinkTarget | undefined {
    return this.targets().find((target) => target.id === id);
  }

  private sinkFor(target: SinkTarget): Sink | undefined {
    const name = sinkNameOf(target);
    return this.deps.server.snapshot?.sinks.find((sink) => sink.name === name);
  }

  private missing(): SinkTarget[] {
    if (this.closing || !this.deps.server.snapshot) return [];
    return this.targets().filter(
      (target) => !this.sinkFor(target) && !this.problems.has(sinkNameOf(target)),
    );
  }

  /** Ours, of a target that is gone or renamed. A crash leaves such sinks too. */
  private stale(): Sink[] {
    const wanted = this.closing ? [] : this.targets().map(sinkNameOf);
    return this.own().filter(({ name }) => !wanted.includes(name) && !this.problems.has(name));
  }

  private trackDefault(): void {
    const { defaultOutput } = this;
    const current = defaultOutput.sink;
    if (!current) return;
    if (current.properties[OWNER] === this.owner) {
      return defaultOutput.noteGroup(current.properties[GROUP]);
    }
    const awaited = this.targetWith(this.deps.settings.playsHere);
    if (awaited && !this.closing) {
      const sink = this.sinkFor(awaited);
      if (!sink || this.creating === awaited.id || defaultOutput.reclaims(sink.name)) return;
    }
    defaultOutput.noteOrdinary(current);
  }

  private async create(target: SinkTarget): Promise<void> {
    const { server, settings } = this.deps;
    const name = sinkNameOf(target);
    if (!server.snapshot) return;
    const isPipeWire = serverKindOf(server.snapshot) === "pipewire";
    const values = {
      sink_name: name,
      format: "float32le",
      // That of its rooms, so that an app's sound is resampled only once.
      rate: String(target.rooms[0]?.output.format.sampleRate ?? USUAL_SAMPLE_RATE),
      channels: "2",
      channel_map: "front-left,front-right",
      // A recording cannot take back audio that the sink rewinds.
      ...(!isPipeWire && { norewinds: "1" }),
      sink_properties: {
        "device.description": target.description,
        "device.icon_name": "audio-speakers",
        // The level is applied room by room, so PipeWire must leave it out of the monitor.
        "monitor.channel-volumes": "false",
        // So that latency which is declared behind the monitor reaches the apps.
        "monitor.passthrough": "true",
        "state.restore-props": "false",
        // The sound server is never to pick it as the default by itself.
        "priority.session": "0",
        [OWNER]: this.owner,
        [GROUP]: target.id,
      },
    };
    const argument = formatModuleArguments(values, dialectOf(server.snapshot));
    try {
      this.creating = target.id;
      await loadSink(server, name, { name: "module-null-sink", argument });
      if (this.launched && settings.playsHere === target.id) await this.defaultOutput.take(name);
    } catch (error) {
      this.problems.set(
        name,
        `The sound server made no sink for ${target.name} (${messageOf(error)})`,
      );
    } finally {
      this.creating = null;
      this.deps.onChange();
    }
  }

  /** Where the apps of a sink go on: to its renamed group, or to a room's output that now governs them. */
  private heirOf({ properties }: Sink): Sink | undefined {
    const { rooms } = this.deps;
    const id = properties[GROUP] ?? "";
    const room = rooms.all.find((one) => one.id === id && isEnabled(one));
    const output = room && !this.hasTarget(id) ? rooms.outputOf(room) : undefined;
    return this.closing ? undefined : (output?.sink ?? this.sinkOf({ id }));
  }

  private async remove(sink: Sink): Promise<void> {
    const { server } = this.deps;
    const heir = this.heirOf(sink);
    try {
      if (heir) await this.deps.landed();
      for (const input of server.snapshot?.sinkInputs ?? []) {
        if (!heir || input.sink !== sink.index) continue;
        await server.operations.moveSinkInput(input.index, heir.name).catch(() => {});
      }
      if (server.snapshot?.defaultSink === sink.name) {
        const { defaultOutput } = this;
        await (heir ? defaultOutput.choose(heir.name) : defaultOutput.giveBack(false)).catch(
          () => {},
        );
      }
      if (sink.module === null) throw new Error("No module owns it");
      await server.operations.unloadModule(sink.module);
      await server.until(({ sinks }) => !sinks.some(({ index }) => index === sink.index));
    } catch (error) {
      this.problems.set(
        sink.name,
        `The sink ${sink.name} could not be removed (${messageOf(error)})`,
      );
    }
  }
}
