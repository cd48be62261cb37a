import { FLAT } from "../../../shared/eq";
import type { Card, ServerSnapshot, Sink, SinkInput } from "../../../native/pulse/introspect";
import type { RoomState } from "../../../shared/state";
import { surveySinks } from "../../outputs/outputs";
import { sinkOf as namedSink, snapshotOf } from "../../outputs/snapshot.test-support";
import { NO_EVIDENCE, roomHearingOf } from "../hearing/hearing";
import type { Facts } from "./facts";

export const DEVICE = "pci-0000_00_1f.3";
export const SINK = `alsa_output.${DEVICE}.analog-stereo`;

export const SETTINGS: RoomState["settings"] = {
  volumeControl: "app",
  volumeControlNotice: null,
  isOffered: false,
  maxVolume: 100,
  deviceCeiling: null,
  keepAwakeSeconds: 0,
  clicking: false,
};

export function sinkOf(changes: Partial<Sink> = {}): Sink {
  return namedSink(SINK, { index: 1, card: 7, ...changes });
}

export function streamOf(properties: Record<string, string>, volume = 1): SinkInput {
  const stereo = { channels: ["front-left", "front-right"], volumes: [volume, volume] };
  return { index: 9, sink: 1, module: null, ...stereo, muted: false, corked: false, properties };
}

/** A profile whose name ends in "!" is not available. */
export function cardOf(active: string, profiles: string[], name = `alsa_card.${DEVICE}`): Card {
  return {
    index: 7,
    name,
    activeProfile: active,
    properties: {},
    profiles: ["off", ...profiles].map((text) => ({
      name: text.replace("!", ""),
      description: text,
      sinkCount: text === "off" ? 0 : 1,
      available: !text.endsWith("!"),
    })),
  };
}

export interface Scene extends Partial<Pick<Facts, "config" | "downtime" | "cardsAreForbidden">> {
  room?: Partial<RoomState>;
  server?: Partial<ServerSnapshot>;
  state?: Partial<Facts["state"]>;
}

/** Kitchen, playing from a server on a stereo card, but for what the scene says. */
export function factsOf(scene: Scene): Facts {
  const snapshot: ServerSnapshot = { ...snapshotOf([sinkOf()]), ...scene.server };
  const sink = scene.room?.sink ?? SINK;
  const { outputs: found, leftOut } = surveySinks(snapshot, 1);
  const outputs = found.map(
    (output) => [output.sink.name === sink ? "kitchen" : output.sink.name, output] as const,
  );
  const present = outputs.some(([id]) => id === "kitchen");
  const room: Omit<RoomState, "hearing"> = {
    id: "kitchen",
    name: "Kitchen",
    sink,
    description: "Built-in Audio",
    present,
    jackEmpty: false,
    mightBe: [],
    volume: 25,
    muted: false,
    delayMs: 0,
    delayTrimUs: 0,
    eq: FLAT,
    clientId: "",
    connected: true,
    activity: present ? "playing" : "unplugged",
    server: { name: "Music Assistant", paired: true, encrypted: true },
    source: { kind: "server", name: "Music Assistant" },
    outputFormat: { sampleRate: 48_000, bitDepth: 16, channels: 2 },
    announcing: false,
    aboutToPlay: false,
    warmingUp: false,
    quietHours: null,
    apps: [],
    card: null,
    hasServer: true,
    streamFormat: null,
    settings: SETTINGS,
    problem: null,
    problemKind: null,
    ...scene.room,
  };
  const { activity, source } = room;
  const sources = activity === "playing" && source ? [{ ...source, id: null }] : [];
  const hearing = scene.room?.hearing ?? roomHearingOf(room, { ...NO_EVIDENCE, sources });
  return {
    snapshot,
    outputs: new Map(outputs),
    leftOut,
    cardsAreForbidden: scene.cardsAreForbidden ?? false,
    config: scene.config ?? null,
    downtime: scene.downtime ?? null,
    state: {
      demo: false,
      soundServer: { connected: true, kind: "pipewire", version: "1.4.2", problem: null },
      network: { serverUrl: null, port: 8928, mdns: true, problem: null },
      rooms: [{ ...room, hearing }],
      offRooms: [],
      groups: [],
      speakers: [],
      speakerPort: { port: null, urls: [], refused: [], problem: null },
      lineIns: [],
      cards: [],
      amplifiers: [],
      mqtt: null,
      notices: [],
      trust: { servers: [], olderServersWaiting: [], callWithoutRoom: null },
      ...scene.state,
    },
  };
}
