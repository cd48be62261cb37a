// A PulseAudio with one card that has profiles, which no null sink can stand in for.

import type { Card, Module, ServerSnapshot, Sink } from "../../../native/pulse/introspect";
import type { PulseOperations } from "../../../native/pulse/operations";
import { parseModuleArguments } from "../../outputs/module-arguments";
import { sinkOf } from "../../outputs/snapshot.test-support";
import { SoundServer } from "../../outputs/sound-server";

export const STEREO = "output:analog-stereo+input:analog-stereo";
export const SURROUND_51 = "output:analog-surround-51+input:analog-stereo";
export const SURROUND_71 = "output:analog-surround-71+input:analog-stereo";

const CHANNELS = [
  ...["front", "rear"].flatMap((place) => [`${place}-left`, `${place}-right`]),
  "front-center",
  "lfe",
  "side-left",
  "side-right",
];
const WIDTHS = new Map([
  [STEREO, 2],
  [SURROUND_51, 6],
  ["output:analog-surround-71", 8],
  [SURROUND_71, 8],
  ["output:hdmi-surround71", 8],
  ["off", 0],
]);

export class FakeCardServer extends SoundServer {
  /** Modules whose arguments hold this are refused. */
  refuses: string | null = null;
  readonly volumeWrites: number[][] = [];
  private readonly volumes = new Map<number | undefined, number[]>();
  private card: Card | null = null;
  private master: Sink | null = null;
  private modules: Module[] = [];
  private nextIndex = 0;

  constructor(private readonly changed: () => void) {
    super(changed);
  }

  override readonly refresh = (): Promise<void> => {
    this.snapshot = this.read();
    this.changed();
    return Promise.resolve();
  };

  override get operations(): PulseOperations {
    const operations: Partial<PulseOperations> = {
      setCardProfile: (_, profile) => this.setProfile(profile),
      loadModule: (name, argument) => {
        if (this.refuses && argument.includes(this.refuses)) return Promise.reject(new Error("No"));
        this.modules.push({ index: ++this.nextIndex, name, argument });
        return Promise.resolve(this.nextIndex);
      },
      setSinkVolume: (name, volumes) => {
        this.volumeWrites.push(volumes);
        this.volumes.set(this.read().sinks.find((sink) => sink.name === name)?.index, volumes);
        return this.refresh();
      },
      setSinkMute: () => Promise.resolve(),
      unloadModule: (index) => {
        this.modules = this.modules.filter((module) => module.index !== index);
        return Promise.resolve();
      },
    };
    return operations as PulseOperations;
  }

  plug(port: string, profile: string): Promise<void> {
    const profiles = Array.from(WIDTHS, ([name, width]) => {
      return { name, description: name, sinkCount: Math.sign(width), available: true };
    });
    const properties = { "device.serial": "Acme", "device.bus_path": port };
    const index = ++this.nextIndex;
    this.card = { index, name: `card${index}`, profiles, activeProfile: null, properties };
    this.session ||= 1;
    return this.setProfile(profile);
  }

  /** The old sink goes, and its remap sinks with it. */
  setProfile(profile: string): Promise<void> {
    const card = this.card && { ...this.card, activeProfile: profile };
    const mapping = /output:([^+]+)/.exec(profile)?.[1];
    const channels = CHANNELS.slice(0, WIDTHS.get(profile));
    this.card = card;
    this.modules = [];
    this.master = null;
    if (card && mapping) {
      const sink = sinkOf(`${card.name}.${mapping}`, {
        index: ++this.nextIndex,
        description: "Acme",
        channels,
      });
      this.master = { ...sink, card: card.index, properties: { "device.profile.name": mapping } };
    }
    return this.refresh();
  }

  private read(): ServerSnapshot {
    const remaps = this.modules.map(({ index, argument }) => {
      const values = parseModuleArguments(argument);
      const properties = parseModuleArguments(values.sink_properties ?? "");
      const description = properties["device.description"] ?? "";
      const sink = sinkOf(values.sink_name ?? "", {
        index,
        description,
        channels: CHANNELS.slice(0, 2),
      });
      const channels = values.master_channel_map?.split(",") ?? [];
      const input = { index, module: index, sink: this.master?.index ?? null, channels };
      return {
        sink: { ...sink, module: index, properties, volumes: this.volumes.get(index) ?? [1, 1] },
        input: { ...input, volumes: [1, 1], muted: false, corked: false, properties: {} },
      };
    });
    return {
      serverName: "pulseaudio",
      serverVersion: "16.1",
      defaultSink: null,
      defaultSource: null,
      sources: [],
      sourceOutputs: [],
      sinks: [...(this.master ? [this.master] : []), ...remaps.map(({ sink }) => sink)],
      sinkInputs: remaps.map(({ input }) => input),
      modules: [...this.modules],
      cards: this.card ? [this.card] : [],
    };
  }
}
