import { createHash } from "node:crypto";
import type { Sink } from "../../../native/pulse/introspect";
import { coalesce } from "../../base/coalesce";
import { messageOf, UserError } from "../../base/errors";
import { loadSink } from "../../outputs/load-sink";
import { dialectOf, formatModuleArguments } from "../../outputs/module-arguments";
import { GROUP_SINK_PREFIX } from "../../outputs/outputs";
import { SinkControls } from "../../outputs/sink-controls";
import { serverKindOf, type SoundServer } from "../../outputs/sound-server";
import type { Settings, StoredGroup } from "../../settings/schema";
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
  /** Outlives the sink, so that the group is the default again after a restart of the server. */
  private defaultGroupId: string | null = null;
  private ordinaryDefault: string | null;
  private closing = false;

  constructor(private readonly deps: GroupSinksDeps) {
    this.owner = digest(deps.settingsFolder);
    this.ordinaryDefault = deps.settings.previousDefaultSink;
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
    const { server } = this.deps;
    await this.settle();
    if (enabled) {
      const name = sinkNameOf(group);
      const { operations } = server;
      if (!this.sinkOf(group)) throw new UserError(this.problems.get(name) ?? "It has no sink");
      await operations.setDefaultSink(name);
      await server.until((snapshot) => snapshot.defaultSink === name);
    } else if (this.isDefault(group)) {
      await this.restoreDefault();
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
    const { server, settings, groups } = this.deps;
    const current = server.snapshot?.sinks.find(
      ({ name }) => name === server.snapshot?.defaultSink,
    );
    if (!current) return;
    if (current.properties[OWNER] === this.owner) {
      this.defaultGroupId = current.properties[GROUP] ?? null;
      settings.previousDefaultSink = this.ordinaryDefault;
      return;
    }
    const awaited = groups.saved.find(({ id }) => id === this.defaultGroupId);
    if (awaited && !this.closing && !this.sinkOf(awaited)) return;
    this.defaultGroupId = settings.previousDefaultSink = null;
    this.ordinaryDefault = current.name;
  }

  private async create(group: StoredGroup): Promise<void> {
    const { server } = this.deps;
    const name = sinkNameOf(group);
    const wasDefault = this.defaultGroupId === group.id;
    const previous = this.ordinaryDefault;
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
        [OWNER]: this.owner,
        [GROUP]: group.id,
      },
    };
    const argument = formatModuleArguments(values, dialectOf(server.snapshot));
    try {
      await loadSink(server, name, { name: "module-null-sink", argument });
      if (!wasDefault) return;
      await server.operations.setDefaultSink(name);
      await server.until((snapshot) => snapshot.defaultSink === name);
      this.ordinaryDefault = previous;
    } catch (error) {
      this.problems.set(
        name,
        `The sound server made no sink for ${group.name} (${messageOf(error)})`,
      );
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
      if (server.snapshot?.defaultSink === sink.name) await this.restoreDefault().catch(() => {});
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

  private async restoreDefault(): Promise<void> {
    const { server } = this.deps;
    const others = server.snapshot?.sinks.filter(({ name }) => !name.startsWith(GROUP_SINK_PREFIX));
    const target = others?.find(({ name }) => name === this.ordinaryDefault) ?? others?.[0];
    if (!target) throw new UserError("There is no other output to play this computer on");
    this.defaultGroupId = null;
    await server.operations.setDefaultSink(target.name);
    await server.until((snapshot) => snapshot.defaultSink === target.name);
  }
}
