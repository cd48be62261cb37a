import { describe, expect, it } from "vitest";
import type { Card, Sink, ServerSnapshot } from "../../native/pulse/introspect";
import { sinksFeedingGroups } from "../features/groups/feedback";
import { StrayWatch } from "./far-sides";
import { identityOf, roomIdOf } from "./identity";
import { surveySinks } from "./outputs";
import { filterOn, sinkOf, snapshotOf, STEREO } from "./snapshot.test-support";

const QUAD = [...STEREO, "rear-left", "rear-right"];
const REAR = QUAD.slice(2);

const findOutputs = (snapshot: ServerSnapshot) => surveySinks(snapshot, 1).outputs;

const usb = (port: string, serial = "Acme_DAC", profile = "analog-stereo") =>
  identityOf(
    sinkOf(`alsa_output.${Math.random()}`, {
      properties: {
        "device.serial": serial,
        "device.bus_path": port,
        "device.profile.name": profile,
      },
    }),
    undefined,
  );

describe("a room's id", () => {
  it("is the same in every release", () => {
    const card = sinkOf("card", { channels: QUAD });
    const outputs = findOutputs(snapshotOf([card], [filterOn(card, "rear", REAR)]));
    const identities = [usb("usb-0:1"), ...outputs.map((output) => output.identity)];
    expect(identities.map(({ exact }) => roomIdOf(exact))).toMatchInlineSnapshot(`
      [
        "bf5a217f-b257-5620-a76f-ab6b07031d76",
        "b683226f-944d-5239-893a-1c30d0de3fd6",
        "ec1dbe9f-6b6f-5e51-a41c-71a793f9ea4c",
      ]
    `);
  });

  it("survives a change of profile, and differs between a card's connectors", () => {
    const ids = [
      "analog-stereo",
      "analog-surround-71",
      "hdmi-stereo",
      "hdmi-surround71-extra1",
    ].map((profile) => roomIdOf(usb("pci-1", "", profile).exact));
    expect(ids.map((id) => ids.indexOf(id))).toEqual([0, 0, 2, 3]);
  });
});

describe("a room's route", () => {
  const card = sinkOf("card", { channels: QUAD });
  const tapsOf = (...filters: ReturnType<typeof filterOn>[]) => {
    const { route } = findOutputs(snapshotOf([card], filters)).at(-1)!;
    return [
      route.device.name,
      ...route.taps.map((tap) => `${tap.side} ${tap.channel} ${tap.gain}`),
    ];
  };

  it("is the front of a multichannel output", () =>
    expect(tapsOf()).toEqual(["card", "left 0 1", "right 1 1"]));

  it("leads through swapped and nested pairs to the master", () => {
    const swapped = filterOn(card, "swapped", REAR.toReversed());
    expect(tapsOf(swapped)).toEqual(["card", "left 3 1", "right 2 1"]);
    const mono = filterOn(swapped.sink, "mono", ["front-left"]);
    mono.sink.name = "roomtone_pair_mono";
    expect(tapsOf(swapped, mono)).toEqual(["card", "left 3 0.5", "right 3 0.5"]);
  });

  it("does not bypass an equalizer", () =>
    expect(tapsOf(filterOn(card, "eq", STEREO, "filter-chain-1"))[0]).toBe("eq"));

  it("does not exist for a pair whose master is gone, or is a group", () => {
    const group = sinkOf("roomtone_group_x");
    const filters = [filterOn(card, "orphan", REAR), filterOn(group, "loop", STEREO)];
    expect(findOutputs(snapshotOf([group, sinkOf("auto_null")], filters))).toEqual([]);
  });
});

it("finds the filters that lead into a group, however long the chain", () => {
  const [group, card] = [sinkOf("roomtone_group_x"), sinkOf("card")];
  const near = filterOn(group, "near", STEREO, "filter-chain-1");
  const far = filterOn(near.sink, "far", STEREO, "filter-chain-2");
  const harmless = filterOn(card, "harmless", STEREO, "filter-chain-3");
  const feeding = sinksFeedingGroups(snapshotOf([group, card], [far, near, harmless]));
  expect([...feeding]).toEqual(["roomtone_group_x", "near", "far"]);
});

it("takes an effects program's sink to lead into the group that is the default", () => {
  const snapshot = snapshotOf([sinkOf("roomtone_group_x"), sinkOf("easyeffects_sink")]);
  expect(sinksFeedingGroups(snapshot).has("easyeffects_sink")).toBe(false);
  snapshot.defaultSink = "roomtone_group_x";
  expect(sinksFeedingGroups(snapshot).has("easyeffects_sink")).toBe(true);
});

describe("a pair that remixes", () => {
  const card = sinkOf("card", { channels: QUAD });
  const remixing = (name: string, channels: string[]) => {
    const filter = filterOn(card, name, channels);
    delete filter.input.properties["stream.dont-remix"];
    return filter;
  };
  const devicesOf = (...filters: ReturnType<typeof filterOn>[]) =>
    findOutputs(snapshotOf([card], filters)).map(({ route, hasPairs }) => [
      route.device.name,
      hasPairs,
    ]);

  it("is played to as by an app while it is alone, and does not split its master", () =>
    expect(devicesOf(remixing("wide", STEREO))).toEqual([
      ["card", false],
      ["wide", false],
    ]));

  it("is bypassed where its sound would reach another pair's room", () =>
    expect(devicesOf(remixing("front", STEREO), remixing("rear", REAR))).toEqual([
      ["card", true],
      ["card", false],
      ["card", false],
    ]));
});

describe("a filter that follows the default output", () => {
  const [den, hall, study] = ["den", "hall", "study"].map((name) => sinkOf(name)) as [
    Sink,
    Sink,
    Sink,
  ];
  const eq = filterOn(den, "eq", STEREO, "filter-chain-1");
  delete eq.input.properties["target.object"];
  /** Whether it is a room after each step: the sinks that there are, and the first as its target. */
  const isRoomAfter = (...steps: Sink[][]) => {
    const watch = new StrayWatch();
    return steps.map((sinks) => {
      const snapshot = snapshotOf(sinks, [
        { ...eq, input: { ...eq.input, sink: sinks[0]!.index } },
      ]);
      return surveySinks(snapshot, 1, watch.follow(snapshot, 1)).leftOut.length === 0;
    });
  };

  it("goes along when the user chooses another", () =>
    expect(isRoomAfter([den, hall], [hall, den], [hall])).toEqual([true, true, true]));

  it("is no room from when its output goes until it is back on it", () =>
    expect(isRoomAfter([den, hall], [hall], [hall, den], [den, hall])).toEqual([
      true,
      false,
      false,
      true,
    ]));

  it("is a room again on an output that the user chooses meanwhile", () =>
    expect(isRoomAfter([den, hall, study], [hall, study], [study, hall])).toEqual([
      true,
      false,
      true,
    ]));
});

describe("a new room's name", () => {
  const namesOn = (properties: Record<string, string>, ...portsOfSinks: string[][]) => {
    const card = { index: 1, name: "alsa_card.x", properties } as Card;
    const sinks = portsOfSinks.map((descriptions, at) =>
      sinkOf(`sink${at}`, {
        card: 1,
        description: "Tiger Lake-LP Smart Sound Technology Audio Controller HDMI / DisplayPort",
        ports: descriptions.map((name) => ({ name, description: name, available: true })),
        activePort: descriptions[0],
      }),
    );
    return findOutputs({ ...snapshotOf(sinks), cards: [card] }).map(({ names }) => names[0]);
  };

  it("is its port on a built-in card", () =>
    expect(
      namesOn(
        { "device.bus": "pci" },
        ["HDMI / DisplayPort 1 Output"],
        ["HDMI / DisplayPort 2 Output"],
        ["Headphones", "Speaker"],
        ["Digital Output (S/PDIF)"],
      ),
    ).toEqual(["HDMI 1", "HDMI 2", "Speaker", "S/PDIF"]));

  it("is the product on a USB card, with the port if it has several", () => {
    const usb = { "device.bus": "usb", "alsa.card_name": "Scarlett 4i4" };
    expect(namesOn(usb, ["Analog Output"])).toEqual(["Scarlett 4i4"]);
    expect(namesOn(usb, ["Line 1"], ["Line 2"])).toEqual([
      "Scarlett 4i4 Line 1",
      "Scarlett 4i4 Line 2",
    ]);
  });
});
