import { expect, it } from "vitest";
import type { ObstacleCause } from "../../../shared/hearing";
import type { Track } from "../../../shared/now-playing";
import { stateOf, type Scene } from "../state.test-support";
import { trayMenu } from "./menu";
import { trayStatus } from "./status";

const idle = { activity: "ready" } as const;
const GROUP = { kind: "group", id: "all", name: "All" } as const;
const HEARD = { heard: true, sources: [{ ...GROUP, heard: true }], obstacle: null };
const silent = (cause: ObstacleCause) => ({
  hearing: { heard: false, sources: [{ ...GROUP, heard: false }], obstacle: { cause, text: "" } },
});
const offline = { network: { problem: "The server does not answer" } };

it.each<[string, string, Scene]>([
  ["idle", "there are no rooms", { rooms: [] }],
  ["idle", "one of two silent rooms is muted", { rooms: [idle, { ...idle, muted: true }] }],
  ["idle", "a room is unplugged", { rooms: [{ activity: "unplugged", present: false }] }],
  ["playing", "one room of two is heard", { rooms: [{}, { muted: true }] }],
  ["playing", "rooms play despite the network", { state: offline }],
  [
    "playing",
    "an app plays in a room",
    { rooms: [{ ...idle, apps: [{ name: "Radio", obeys: true }] }] },
  ],
  [
    "playing",
    "an app goes round a mute",
    { rooms: [{ muted: true, apps: [{ name: "Radio", obeys: false }] }] },
  ],
  ["playing", "only a speaker plays", { rooms: [idle], speakers: [{ hearing: HEARD }] }],
  ["muted", "a group's rooms are all muted", { rooms: [idle], groups: [silent("muted")] }],
  ["trouble", "a group's rooms are all gone", { rooms: [idle], groups: [silent("unplugged")] }],
  [
    "sending",
    "a server listens, whatever else is wrong",
    { rooms: [{ problem: "It stalls" }], offers: [{ activity: "sending" }] },
  ],
  ["idle", "a source is only offered", { rooms: [idle], offers: [{ activity: "ready" }] }],
  ["muted", "all that plays is muted", { rooms: [idle, { muted: true }] }],
  ["muted", "every room is muted", { rooms: [{ ...idle, muted: true }] }],
  ["trouble", "a room has a problem", { rooms: [{}, { problem: "It stalls" }] }],
  ["trouble", "there is no sound server", { state: { soundServer: { connected: false } } }],
  ["trouble", "the server is out of reach", { rooms: [idle], state: offline }],
])("shows the icon %s when %s", (icon, _, scene) => {
  expect(trayStatus(stateOf(scene)).icon).toBe(icon);
});

const two = [{}, { id: "up", name: "Up", muted: true }];
const track = { title: "🎵".repeat(41) } as Track;

it.each<[string, Scene, string[]]>([
  ["no group", {}, ["Mute all"]],
  ["all muted", { rooms: [{ muted: true }] }, ["Unmute all"]],
  [
    "groups in the user's order",
    { groups: two, layout: { order: ["up", "all"] } },
    ["Mute all", "Up: muted", "All: 40%"],
  ],
  ["a hidden group", { groups: two, layout: { hidden: ["up"] } }, ["Mute all", "All: 40%"]],
  ["a pinned room", { layout: { pinned: ["kitchen"] } }, ["Mute all", "Kitchen: 25%"]],
  ["a paused room", { nowPlaying: [{}] }, ["Mute all", "Play Kitchen"]],
  ["a server that offers nothing", { nowPlaying: [{ controls: [] }] }, ["Mute all"]],
  [
    "a lone room with a long title",
    { nowPlaying: [{ playing: true, track }] },
    ["Mute all", `Pause “${"🎵".repeat(39)}…” in Kitchen`, "Kitchen: 25%"],
  ],
])("lists what there is to do with %s", (_, scene, labels) => {
  const items = trayMenu(stateOf(scene)).slice(1, -1).flat();
  expect(items.map(({ label }) => label)).toEqual(labels);
});

it.each([
  [0, ["Quieter by 5", "Quieter by 15"]],
  [50, []],
  [100, ["Louder by 15", "Louder by 5"]],
])("greys out the steps that lead nowhere from %i", (level, labels) => {
  const steps = trayMenu(stateOf({ groups: [{ level }] }))[2]?.[0]?.items;
  expect(steps?.filter(({ action }) => !action).map(({ label }) => label)).toEqual(labels);
});

it("offers the way back for a group whose rooms are all muted", () => {
  const [item] = trayMenu(stateOf({ groups: [silent("muted")] }))[2] ?? [];
  expect([item?.label, item?.items?.at(-1)]).toEqual([
    "All: muted",
    { label: "Unmute", action: { type: "group/unmute", group: "all" } },
  ]);
});
