import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import type { Sink } from "../../../native/pulse/introspect";
import { surveySinks } from "../../outputs/outputs";
import { filterOn, sinkOf, snapshotOf, STEREO } from "../../outputs/snapshot.test-support";
import { openStores, type Stores } from "../../settings/stores";
import { isEnabled, Rooms } from "./rooms";

const REAR = ["rear-left", "rear-right"];

let folder: string;
let stores: Stores;
let rooms: Rooms;

beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), "roomtone-"));
  stores = await openStores(folder, () => {});
  rooms = new Rooms(stores, () => {});
  vi.useFakeTimers();
});

afterEach(async () => {
  vi.useRealTimers();
  await stores.keys.flush();
  rmSync(folder, { recursive: true });
});

function card(
  name: string,
  port: string,
  profile: string,
  pcm: number,
  more: Record<string, string>,
) {
  const properties = {
    "device.bus_path": port,
    "device.profile.name": profile,
    "alsa.device": String(pcm),
    ...more,
  };
  return sinkOf(name, {
    properties,
    channels: name.startsWith("quad") ? [...STEREO, ...REAR] : STEREO,
  });
}

const dac = (name: string, socket: number, profile = "analog-stereo", bus = "05") =>
  card(name, `pci-0000:${bus}:00.3-usb-0:${socket}:1.0`, profile, 0, {
    "device.serial": "Acme_DAC",
  });

const pci = (name: string, profile: string, pcm: number, bus = "01", product = "a0c8") =>
  card(name, `pci-0000:${bus}:00.1`, profile, pcm, {
    "device.vendor.id": "0x8086",
    "device.product.id": product,
    "api.alsa.path": `hw:sofhdadsp${pcm > 0 ? `,${pcm}` : ""}`,
  });

/** These sinks are there now, each "quad" with a rear pair. Gives the room that each one plays. */
function plug(...sinks: Sink[]): (string | undefined)[] {
  const pairs = sinks
    .filter(({ name }) => name.startsWith("quad"))
    .map((sink) => filterOn(sink, `${sink.name} rear`, REAR));
  rooms.update(surveySinks(snapshotOf(sinks, pairs), 1));
  rooms.forgetLeftovers();
  return [...sinks, ...pairs.map(({ sink }) => sink)].map(({ name }) => {
    const room = rooms.all.find((one) => rooms.outputOf(one)?.sink.name === name);
    return room?.mightBe ? `? ${room.mightBe.map((id) => rooms.find(id).name).join()}` : room?.name;
  });
}

/** As if release 0.1 had stored the rooms. */
function restartFromFirstRelease(): void {
  for (const { output } of rooms.all) for (const key of ["key", "seen"]) delete output[key];
  rooms = new Rooms(stores, () => {});
}

describe.each([
  ["a room", () => {}],
  ["a room of release 0.1", restartFromFirstRelease],
])("%s stays itself", (_, restart) => {
  it.each<[string, Sink, Sink]>([
    ["in another port", dac("old", 1), dac("new", 2)],
    ["on S/PDIF", dac("old", 1), dac("new", 1, "iec958-stereo")],
    ["on a built-in card's S/PDIF", pci("old", "analog-stereo", 0), pci("new", "iec958-stereo", 1)],
    ["in Pro Audio", dac("old", 1), dac("new", 1, "pro-output-0")],
    [
      "after UCM's renaming",
      pci("old", "HiFi: hw:sofhdadsp,3: sink", 3),
      pci("new", "HiFi: HDMI1: sink", 3),
    ],
    [
      "at a new address",
      sinkOf("raop_sink.Den.local.192.168.1.5.7000", { description: "old" }),
      sinkOf("raop_sink.Den.local.192.168.1.9.7000"),
    ],
  ])("%s, and back", (_, before, after) => {
    plug(before);
    const { id } = rooms.find("old");
    restart();
    expect([plug(after), plug(before)]).toEqual([["old"], ["old"]]);
    expect(rooms.all.map((room) => room.id)).toEqual([id]);
  });

  it("with its pairs, when a twin arrives in the port that it has left", () => {
    plug(dac("quad", 1));
    restart();
    plug(dac("quad", 3));
    expect(plug(dac("quad twin", 1), dac("quad", 3))).toEqual([
      "quad twin",
      "quad",
      "quad twin rear",
      "quad rear",
    ]);
    expect(plug(dac("quad.2", 1))).toEqual(["quad twin", "quad twin rear"]);
    expect(new Set(rooms.all.map(({ id }) => id)).size).toBe(4);
  });
});

describe("after PCI renumbering", () => {
  it("twins behind one USB controller keep their rooms", () => {
    plug(dac("Kitchen", 1), dac("Study", 2));
    expect(plug(dac("a", 2, undefined, "06"), dac("b", 1, undefined, "06"))).toEqual([
      "Study",
      "Kitchen",
    ]);
  });

  it("two cards that have traded addresses keep theirs", () => {
    plug(pci("TV", "hdmi-stereo", 3, "01", "aaaa"), pci("Monitor", "hdmi-stereo", 3, "02", "bbbb"));
    expect(
      plug(pci("a", "hdmi-stereo", 3, "01", "bbbb"), pci("b", "hdmi-stereo", 3, "02", "aaaa")),
    ).toEqual(["Monitor", "TV"]);
  });
});

it("does not give the speakers' room to the same card's HDMI", () => {
  plug(pci("Speakers", "analog-stereo", 0));
  expect(plug(pci("TV", "hdmi-stereo", 3))).toEqual(["TV"]);
});

describe("one of two twins in a new port", () => {
  const [study, stranger] = [dac("Study", 2), dac("quad x", 5)];
  beforeEach(() => {
    plug(dac("quad", 1), study);
    expect(plug(study, stranger)).toEqual(["Study", "? quad", undefined]);
  });

  it("is no player until the user says which it is, and then has its pairs", () => {
    expect(isEnabled(rooms.find("quad x"))).toBe(false);
    expect(() => rooms.identify(rooms.find("quad x"), rooms.find("Study"))).toThrow(
      "It may be quad",
    );
    rooms.identify(rooms.find("quad x"), rooms.find("quad"));
    expect(plug(study, stranger)).toEqual(["Study", "quad", "quad rear"]);
    expect(rooms.all).toHaveLength(3);
  });

  it("can be a new room", () => {
    rooms.identify(rooms.find("quad x"), null);
    expect(plug(study, stranger)).toEqual(["Study", "quad x", "quad x rear"]);
  });

  it("is a new room once the other is back, and leaves nothing if it goes unanswered", () => {
    expect(plug(study)).toEqual(["Study"]);
    expect(rooms.all).toHaveLength(3);
    plug(study, stranger);
    expect(plug(stranger, dac("quad", 1), study).slice(0, 3)).toEqual(["quad x", "quad", "Study"]);
  });
});

it("asks about a tunnel that has only an address to go by", () => {
  plug(sinkOf("tunnel-sink.tcp:192.168.1.5", { description: "Attic" }));
  expect(plug(sinkOf("tunnel-sink.tcp:192.168.1.9"))).toEqual(["? Attic"]);
});

describe("an output with nothing plugged in", () => {
  const hdmi = (available: boolean) => ({
    ...pci("TV", "hdmi-stereo", 3),
    ports: [{ name: "hdmi", description: "HDMI", available }],
  });
  const isPlayerWith = (available: boolean) => (plug(hdmi(available)), rooms.players.length === 1);

  it("is a player only while something is, and for the time that an unplugged room lingers", () => {
    expect([isPlayerWith(false), isEnabled(rooms.find("TV"))]).toEqual([false, false]);
    expect([isPlayerWith(true), isPlayerWith(false)]).toEqual([true, true]);
    vi.advanceTimersByTime(15_000);
    expect([isPlayerWith(false), isEnabled(rooms.find("TV"))]).toEqual([false, true]);
  });

  it("is one once it is switched on by hand", () => {
    plug(hdmi(false));
    rooms.find("TV").enabled = true;
    expect(isPlayerWith(false)).toBe(true);
  });
});

it("keeps an unplugged room a player until 15 s after its group's music has ended", () => {
  plug(dac("dac", 1));
  plug();
  const playersAfter = (ms: number, playing: boolean) => {
    rooms.keepWhilePlaying(() => playing);
    vi.advanceTimersByTime(ms);
    return rooms.players.length;
  };
  expect([playersAfter(3_600_000, true), playersAfter(14_000, false)]).toEqual([1, 1]);
  expect([playersAfter(60_000, true), playersAfter(15_000, false)]).toEqual([1, 0]);
  expect(playersAfter(0, true)).toBe(0);
});

it("forgets the room of a passing sink, but none that is hardware, changed or grouped", () => {
  plug(dac("dac", 1), ...["share", "changed", "grouped"].map((name) => sinkOf(name)));
  rooms.find("changed").delayMs = 20;
  const members = [{ room: rooms.find("grouped").id, ratio: 1 }];
  stores.settings.data.groups.push({ id: "g", name: "G", level: 25, muted: false, members });
  plug();
  expect(rooms.all).toHaveLength(4);
  vi.advanceTimersByTime(15_000);
  plug();
  expect(rooms.all.map(({ name }) => name)).toEqual(["dac", "changed", "grouped"]);
});
