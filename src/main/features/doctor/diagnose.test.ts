import { describe, expect, it } from "vitest";
import { APPLICATION_ID } from "../../../native/pulse/connection";
import type { Card, Sink } from "../../../native/pulse/introspect";
import type { CardState } from "../../../shared/pairs";
import type { SpeakerState } from "../../../shared/speakers";
import type { GroupState } from "../../../shared/state";
import { diagnose } from "./diagnose";
import {
  cardOf,
  DEVICE,
  factsOf,
  SETTINGS,
  SINK,
  sinkOf,
  streamOf,
  type Scene,
} from "./facts.test-support";

const STEREO = "output:analog-stereo";
const SURROUND = "output:analog-surround-71";
const HDMI = "output:hdmi-stereo";
const MIC = "+input:analog-stereo";
const BLUETOOTH = "00_11_22_33_44_55";
const OURS = { "application.id": APPLICATION_ID, "application.name": "Roomtone" };
const STALLED = { problem: "It is being reopened", problemKind: "stalled" } as const;
const IDLE = { heard: false, sources: [], obstacle: null };
const DOWN = { unreachable: null, settingsProblem: null, portProblem: null };
const PULSEAUDIO = { connected: true, kind: "pulseaudio", version: "16.1", problem: null } as const;

const STRANGER = { id: "s", name: "Other", address: null, encrypted: true, pairedRooms: [] };

const withSink = (changes: Partial<Sink>): Scene => ({ server: { sinks: [sinkOf(changes)] } });
const withPorts = (...available: boolean[]): Scene =>
  withSink({
    activePort: "port0",
    ports: available.map((is, i) => ({
      name: `port${i}`,
      description: `Jack ${i}`,
      available: is,
    })),
  });
const absent = (card: Card | null, sink = SINK): Scene => ({
  room: { sink },
  server: { sinks: [sinkOf({ name: "other" })], cards: card ? [card] : [] },
});

function withMissingPair(channels: string[], problem: string | null): Scene {
  const pair = { room: "kitchen", name: "Kitchen", sink: "pair", kept: false, present: false };
  const card: CardState = {
    id: "card",
    name: "Built-in Audio",
    sink: SINK,
    present: true,
    channels: ["front-left", "front-right"],
    pairs: [{ ...pair, channels, owner: "roomtone", problem }],
    proposed: [],
    kept: false,
    profile: null,
    widerProfiles: [{ name: SURROUND, description: "7.1", channelCount: 8 }],
    notes: [],
  };
  const server = { cards: [cardOf(STEREO, [STEREO, SURROUND])] };
  return { room: { sink: "pair" }, server, state: { cards: [card] } };
}

function withGroup(changes: Partial<GroupState>, ratio = 1): Partial<Scene["state"]> {
  const members = [{ room: "kitchen", ratio, clamped: false }];
  const idle = {
    isDefault: false,
    playing: false,
    hearing: IDLE,
    speakers: [],
    latencyMs: null,
    muted: false,
    level: 25,
  };
  return {
    groups: [{ id: "g", name: "House", kind: "saved", sink: null, members, ...idle, ...changes }],
  };
}

const findingsOf = (scene: Scene, room: string | null = "kitchen") =>
  diagnose(factsOf(scene), room).diagnosis.findings;

function firstAction(scene: Scene) {
  const [remedy] = diagnose(factsOf(scene), "kitchen").remedies.values();
  return remedy && ("app" in remedy ? remedy.app : remedy.server);
}

describe("asked about a room", () => {
  it.each<[string, Scene, string[]]>([
    ["that plays", {}, []],
    ["with its card gone", absent(null), ["fault unplugged"]],
    ["with its card off", absent(cardOf("off", [STEREO])), ["fault wrong-profile"]],
    ["with its cable out", absent(cardOf(HDMI, [HDMI, `${STEREO}!`])), ["fault unplugged"]],
    ["on an empty jack beside a full one", withPorts(false, true), ["fault wrong-port"]],
    ["on a card with only empty jacks", withPorts(false, false), ["warning jack-empty"]],
    ["on a full jack", withPorts(true, false), []],
    ["whose pair was refused", withMissingPair(["front-left"], "No"), ["fault pair-missing"]],
    ["whose channels have gone", withMissingPair(["rear-left"], null), ["fault wrong-profile"]],
    ["on a barely audible output", withSink({ volumes: [0.1, 0.1] }), ["warning output-quiet"]],
    [
      "on an output whose other channels are at 0",
      withSink({ channels: ["front-left", "front-right", "lfe"], volumes: [1, 1, 0] }),
      [],
    ],
    [
      "whose own mute is its output's",
      {
        ...withSink({ muted: true }),
        room: { muted: true, settings: { ...SETTINGS, volumeControl: "device" } },
      },
      ["warning room-muted"],
    ],
    [
      "with a fixed volume, in a group at 0",
      {
        room: { settings: { ...SETTINGS, volumeControl: "fixed" } },
        state: withGroup({ level: 0 }),
      },
      [],
    ],
    [
      "that servers wait to be let into",
      {
        state: {
          trust: {
            servers: [{ ...STRANGER, access: "asking", connectedRooms: ["kitchen"] }],
            olderServersWaiting: ["192.0.2.1"],
            callWithoutRoom: null,
          },
        },
      },
      ["warning server-not-allowed", "warning older-server-refused"],
    ],
    ["that has stalled", { room: STALLED }, ["fault output-stalled"]],
    [
      "that drops out",
      { room: { problem: "It ran dry", problemKind: "dropouts" } },
      ["fault dropouts"],
    ],
    [
      "that gets damaged audio",
      {
        room: {
          problem: "The server sends audio that cannot be decoded (bad frame)",
          problemKind: "damaged",
        },
      },
      ["fault bad-audio"],
    ],
    [
      "with another problem",
      { room: { problem: "It loops", problemKind: "route" } },
      ["warning room-problem"],
    ],
    [
      "that is resampled",
      { room: { streamFormat: { codec: "flac", sampleRate: 44_100, bitDepth: 16, channels: 2 } } },
      ["note rate-mismatch"],
    ],
    [
      "that cannot be advertised",
      {
        room: { activity: "waiting", connected: false },
        state: { network: { serverUrl: null, port: 8928, mdns: true, problem: "No network" } },
      },
      ["warning not-advertised"],
    ],
    [
      "whose group was refused a sink",
      { state: { ...withGroup({}), notices: ["The sound server made no sink for House (No)"] } },
      ["fault group-sink-missing"],
    ],
    [
      "that its group has muted",
      { room: { muted: true }, state: withGroup({ muted: true }) },
      ["warning group-muted"],
    ],
    [
      "with our stream turned down a little",
      { server: { sinkInputs: [streamOf(OURS, 0.6)] } },
      ["warning stream-turned-down"],
    ],
    [
      "where flat volumes show our stream at the output's volume",
      {
        server: { sinks: [sinkOf({ volumes: [0.6, 0.6] })], sinkInputs: [streamOf(OURS, 0.6)] },
        state: { soundServer: PULSEAUDIO },
      },
      [],
    ],
    [
      "with several troubles, the likeliest first",
      { ...withSink({ muted: true }), room: { muted: true, activity: "ready" } },
      ["fault output-muted", "warning room-muted", "note nothing-playing"],
    ],
  ])("finds what is wrong with one %s", (_, scene, expected) => {
    expect(findingsOf(scene).map(({ severity, code }) => `${severity} ${code}`)).toEqual(expected);
  });

  it("leaves out what concerns other rooms, or none", () => {
    const scene = { ...withSink({ muted: true }), state: { notices: ["The disk is full"] } };
    expect(findingsOf(scene, "patio")).toEqual([]);
    expect(findingsOf(scene, null).map(({ code }) => code)).toEqual(["output-muted", "notice"]);
  });
});

describe("asked about everything", () => {
  it.each<[string, Scene, boolean]>([
    ["an unplugged room", absent(null), true],
    ["a muted room", { room: { muted: true } }, true],
    ["no server yet", { room: { activity: "waiting", connected: false } }, true],
    ["Roomtone not running", { downtime: DOWN }, true],
    ["Roomtone not answering", { downtime: { ...DOWN, unreachable: "No answer" } }, false],
    ["no outputs at all", { server: { sinks: [] } }, false],
  ])("warns of %s, and fails only for a real fault", (_, scene, ok) => {
    const { diagnosis } = diagnose(factsOf(scene), null);
    expect(diagnosis.findings).not.toEqual([]);
    expect(diagnosis.ok).toBe(ok);
  });
});

it.each<[Partial<SpeakerState>, string[]]>([
  [{}, []],
  [{ added: false, activity: "found", volume: 0 }, []],
  [{ activity: "absent" }, ["speaker-absent"]],
  [{ activity: "taken-back" }, ["speaker-held"]],
  [{ activity: "unapproved", problem: "Pair it" }, ["speaker-refuses"]],
  [{ activity: "unavailable", problem: "It is busy" }, ["speaker-refuses"]],
  [{ muted: true }, ["speaker-silenced"]],
])("of a speaker with %j it finds %j, and says that of no room", (changes, codes) => {
  const usual = { id: "patio", name: "Patio", added: true, activity: "idle", volume: 30 };
  const speakers = [
    { ...usual, url: null, problem: null, hearing: IDLE, ...changes } as SpeakerState,
  ];
  const codesOf = (scene: Scene, id: string | null) =>
    findingsOf({ ...scene, state: { speakers } }, id).map(({ code }) => code);
  expect(codesOf({}, null)).toEqual(codes);
  expect(codesOf({ room: { muted: true } }, "patio")).toEqual(codes);
  expect(codesOf({}, "kitchen")).toEqual([]);
});

describe("a fix", () => {
  it.each<[string, Scene, string]>([
    ["keeps the microphone", absent(cardOf(HDMI + MIC, [STEREO, STEREO + MIC])), STEREO + MIC],
    ["adds no microphone", absent(cardOf(HDMI, [STEREO + MIC, STEREO])), STEREO],
    [
      "knows Pro Audio",
      absent(cardOf(STEREO, [STEREO, "pro-audio"]), `alsa_output.${DEVICE}.pro-output-0`),
      "pro-audio",
    ],
    [
      "knows UCM",
      absent(cardOf("off", ["HiFi (Speaker)"]), `alsa_output.${DEVICE}.HiFi__Speaker__sink`),
      "HiFi (Speaker)",
    ],
    [
      "knows Bluetooth",
      absent(
        cardOf("off", ["a2dp-sink"], `bluez_card.${BLUETOOTH}`),
        `bluez_output.${BLUETOOTH}.1`,
      ),
      "a2dp-sink",
    ],
    [
      "leaves a headset's telephone mode",
      { server: { cards: [cardOf("headset-head-unit", ["headset-head-unit", "a2dp-sink"])] } },
      "a2dp-sink",
    ],
    ["gives a pair its channels back", withMissingPair(["rear-left"], null), SURROUND],
  ])("of the profile %s", (_, scene, profile) => {
    expect(firstAction(scene)).toMatchObject({ kind: "profile", profile });
  });

  it("chooses the jack that has something in it", () => {
    expect(firstAction(withPorts(false, false, true))).toMatchObject({ port: "port2" });
  });

  it("unmutes an output at half volume, in its balance, while another app plays to it", () => {
    const sinks = [sinkOf({ muted: true, volumes: [1, 0.8] })];
    const sinkInputs = [streamOf({ "application.name": "mpv" })];
    expect(firstAction({ server: { sinks } })).toMatchObject({ to: [1, 0.8] });
    expect(firstAction({ server: { sinks, sinkInputs } })).toMatchObject({ to: [0.5, 0.4] });
  });

  it("keeps to an output's ceiling, and opens that of a fixed room only half", () => {
    const capped = { settings: { ...SETTINGS, deviceCeiling: 30 } };
    expect(firstAction({ ...withSink({ volumes: [0, 0] }), room: capped })).toMatchObject({
      to: [0.3, 0.3],
    });
    const room = { volume: 100, settings: { ...SETTINGS, volumeControl: "fixed" } } as const;
    expect(findingsOf({ ...withSink({ muted: true }), room })[0]?.fix).toEqual({
      label: "Unmute the output, at 50%",
      caution: "Kitchen is at a fixed volume: turn the amplifier down first.",
    });
  });

  it("turns a group up only until its loudest room is at 25", () => {
    const scene = { room: { volume: 0 }, state: withGroup({ level: 0 }, 2.5) };
    expect(firstAction(scene)).toMatchObject({ kind: "group-level", volume: 10 });
  });

  it("has another id once it would do something else", () => {
    const idOf = (scene: Scene) => findingsOf(scene)[0]?.id;
    expect(idOf(withPorts(false, true))).toBe(idOf(withPorts(false, true, true)));
    expect(idOf(withPorts(false, true))).not.toBe(idOf(withPorts(false, false, true)));
  });

  it.each<[string, Scene]>([
    ["change a room without Roomtone", { room: { muted: true }, downtime: DOWN }],
    [
      "leave a loud room to blast later",
      { ...withSink({ muted: true }), room: { volume: 90 }, downtime: DOWN },
    ],
    ["restart a server from the demo", { room: STALLED, state: { demo: true } }],
  ])("is not offered where it would %s", (_, scene) => {
    expect(firstAction({ ...scene, downtime: null, state: {} })).toBeDefined();
    expect(firstAction(scene)).toBeUndefined();
  });
});

it("speaks of firewalls only to someone who has had a server", () => {
  const room = { activity: "waiting", connected: false, server: null, source: null } as const;
  const answerTo = (hasServer: boolean) =>
    diagnose(factsOf({ room: { ...room, hasServer } }), "kitchen").diagnosis.findings;
  expect(answerTo(true)[0]?.advice).toContain("firewall");
  expect(answerTo(false)[0]).toMatchObject({ code: "nothing-playing", severity: "note" });
  expect(JSON.stringify(answerTo(false))).not.toContain("firewall");
});
