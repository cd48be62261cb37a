import { createHash } from "node:crypto";
import type { Sink } from "../../../native/pulse/introspect";
import { coalesce } from "../../base/coalesce";
import { messageOf, UserError } from "../../base/errors";
import { loadSink } from "../../outputs/load-sink";
import { dialectOf, formatModuleArguments } from "../../outputs/module-arguments";
import { SinkControls } from "../../outputs/sink-controls";
import { GROUP_SINK_PREFIX } from "../../outputs/sink-names";
import { serverKindOf, type SoundServer } from "../../outputs/sound-server";
import type { Settings, StoredGroup } from "../../settings/schema";
import { DefaultOutput } from "./default-output";
import type { Groups } from "./groups";

const OWNER = "roomtone.owner";
const GROUP = "roomtone.group";

function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 8);
}

/** A sink's description is fixed for life, so a renamed group needs a sink of another name. */
function sinkNameOf({ id, name }: StoredGroup): string {
  const words =
    name
      .normalize("NFKD")
      .toLowerCase()
      .replace(/\p{M}/gu, "")
      .match(/[a-z\d]+/g) ?? [];
  return GROUP_SINK_PREFIX + [...words, digest(id + name)].join("_");
}

interface GroupSinksDeps {
  server: SoundServer;
  settings: Settings;
  groups: Groups;
  /** Tells this installation's sinks from those of another on the same sound server. */
  settingsFolder: string;
  /** The rate at which a group's rooms play, so that an app's sound is resampled only once. */
  sampleRateOf(group: StoredGroup): number;
  onChange(): void;
}

/** Keeps one sink for each saved group, and the default output when one of them is it. */
export class GroupSinks {
  /** By sink name, so that a rename or a new session is a new attempt. */
  readonly problems = new Map<string, string>();
  private readonly owner: string;
  private readonly controls = new Map<string, SinkControls>();
  private session = 0;
  private readonly defaultOutput: DefaultOutput;
  private creating: StoredGroup | null = null;
  private closing = false;

  constructor(private readonly deps: GroupSinksDeps) {
    this.owner = digest(deps.settingsFolder);
    this.defaultOutput = new DefaultOutput(deps.server, deps.settings);
  }

  /** Settles once the sinks match the groups. Never rejects. */
  readonly settle = coalesce(async () => {
    for (const group of this.missing()) await this.create(group);
    for (const sink of this.stale()) await this.remove(sink);
  });

  sinkOf(group: StoredGroup): Sink | undefined {
    const name = sinkNameOf(group);
    return this.deps.server.snapshot?.sinks.find((sink) => sink.name === name);
  }

  isDefault(group: StoredGroup): boolean {
    return this.deps.server.snapshot?.defaultSink === sinkNameOf(group);
  }

  /** Call after every change, to a group or on the sound server. */
  update(): void {
    const { server, groups } = this.deps;
    if (this.session !== server.session) this.problems.clear();
    this.session = server.session;
    this.trackDefault();

    const unused = new Set(this.controls.keys());
    for (const group of groups.saved) {
      const sink = this.sinkOf(group);
      if (!sink) continue;
      const key = `${server.session} ${sink.index} ${sink.name}`;
      const controls = this.controls.get(key) ?? this.controlsFor(sink, group);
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

  async playHere(group: StoredGroup, enabled: boolean): Promise<void> {
    await this.settle();
    if (enabled) {
      const name = sinkNameOf(group);
      if (!this.sinkOf(group)) throw new UserError(this.problems.get(name) ?? "It has no sink");
      await this.defaultOutput.choose(name);
    } else if (this.isDefault(group)) {
      await this.defaultOutput.giveBack(true);
    }
  }

  /** Gives the default output back, and removes our sinks. */
  async close(): Promise<void> {
    this.closing = true;
    await this.settle();
    this.trackDefault();
    for (const controls of this.controls.values()) controls.close();
  }

  private controlsFor(sink: Sink, group: StoredGroup): SinkControls {
    const { server, groups } = this.deps;
    return new SinkControls(server, sink, {
      volume: () => group.level,
      muted: () => group.muted,
      setVolume: (level) => groups.setLevel(group, level),
      setMuted: (muted) => groups.setMuted(group, muted),
      onChange: () => this.deps.onChange(),
    });
  }

  private missing(): StoredGroup[] {
    if (this.closing || !this.deps.server.snapshot) return [];
    return this.deps.groups.saved.filter(
      (group) => !this.sinkOf(group) && !this.problems.has(sinkNameOf(group)),
    );
  }

  /** Ours, of a group that is gone or renamed. A crash leaves such sinks too. */
  private stale(): Sink[] {
    const wanted = this.closing ? [] : this.deps.groups.saved.map(sinkNameOf);
    return (this.deps.server.snapshot?.sinks ?? []).filter(
      ({ name, properties }) =>
        properties[OWNER] === this.owner && !wanted.includes(name) && !this.problems.has(name),
    );
  }

  private trackDefault(): void {
    const { defaultOutput } = this;
    const current = defaultOutput.sink;
    if (!current) return;
    if (current.properties[OWNER] === this.owner) {
      return defaultOutput.noteGroup(current.properties[GROUP] ?? null);
    }
    const awaited = this.deps.groups.saved.find(({ id }) => id === defaultOutput.groupId);
    const isComingBack =
      awaited && !this.closing && (!this.sinkOf(awaited) || this.creating === awaited);
    if (!isComingBack) defaultOutput.noteOrdinary(current);
  }

  private async create(group: StoredGroup): Promise<void> {
    const { server } = this.deps;
    const name = sinkNameOf(group);
    if (!server.snapshot) return;
    const isPipeWire = serverKindOf(server.snapshot) === "pipewire";
    const values = {
      sink_name: name,
      format: "float32le",
      rate: String(this.deps.sampleRateOf(group)),
      channels: "2",
      channel_map: "front-left,front-right",
      // A recording cannot take back audio that the sink rewinds.
      ...(!isPipeWire && { norewinds: "1" }),
      sink_properties: {
        "device.description": group.name,
        "device.icon_name": "audio-speakers",
        // The level is applied room by room, so PipeWire must leave it out of the monitor.
        "monitor.channel-volumes": "false",
        "state.restore-props": "false",
        // The sound server is never to pick it as the default by itself.
        "priority.session": "0",
        [OWNER]: this.owner,
        [GROUP]: group.id,
      },
    };
    const argument = formatModuleArguments(values, dialectOf(server.snapshot));
    try {
      this.creating = group;
      await loadSink(server, name, { name: "module-null-sink", argument });
      if (this.defaultOutput.groupId === group.id) await this.defaultOutput.choose(name);
    } catch (error) {
      this.problems.set(
        name,
        `The sound server made no sink for ${group.name} (${messageOf(error)})`,
      );
    } finally {
      this.creating = null;
      this.deps.onChange();
    }
  }

  private async remove(sink: Sink): Promise<void> {
    const { server, groups } = this.deps;
    const renamed = groups.saved.find(({ id }) => id === sink.properties[GROUP]);
    const heir = !this.closing && renamed && this.sinkOf(renamed);
    try {
      for (const input of server.snapshot?.sinkInputs ?? []) {
        if (!heir || input.sink !== sink.index) continue;
        await server.operations.moveSinkInput(input.index, heir.name).catch(() => {});
      }
      if (server.snapshot?.defaultSink === sink.name)
        await this.defaultOutput.giveBack(false).catch(() => {});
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
