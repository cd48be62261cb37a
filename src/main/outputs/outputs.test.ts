import { describe, expect, it } from "vitest";
import { sinksFeedingGroups } from "../features/groups/feedback";
import { identityOf, roomIdOf } from "./identity";
import { matchRoomIds } from "./matching";
import { findOutputs } from "./outputs";
import { filterOn, sinkOf, snapshotOf, STEREO } from "./snapshot.test-support";

const QUAD = [...STEREO, "rear-left", "rear-right"];
const REAR = QUAD.slice(2);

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
    const outputs = findOutputs(snapshotOf([card], [filterOn(card, "rear", REAR)]), 1);
    const identities = [usb("usb-0:1"), ...outputs.map((output) => output.identity)];
    expect(identities.map(roomIdOf)).toMatchInlineSnapshot(`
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
    ].map((profile) => roomIdOf(usb("pci-1", "", profile)));
    expect(ids.map((id) => ids.indexOf(id))).toEqual([0, 0, 2, 3]);
  });

  it("goes with a device to another port, unless it has a twin", () => {
    const known = (port: string) => ({
      id: roomIdOf(usb(port)),
      output: { portableIdentity: usb(port).portable },
    });
    const [a, b, c] = ["1", "2", "3"].map((port) => known(port).id);
    expect(matchRoomIds([usb("3")], [known("1")])).toEqual([a]);
    expect(matchRoomIds([usb("2"), usb("1")], [known("1")])).toEqual([b, a]);
    expect(matchRoomIds([usb("3")], [known("1"), known("2")])).toEqual([c]);
  });
});

describe("a room's route", () => {
  const card = sinkOf("card", { channels: QUAD });
  const tapsOf = (...filters: ReturnType<typeof filterOn>[]) => {
    const { route } = findOutputs(snapshotOf([card], filters), 1).at(-1)!;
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
    expect(tapsOf(swapped, mono)).toEqual(["card", "left 3 0.5", "right 3 0.5"]);
  });

  it("does not bypass an equalizer", () =>
    expect(tapsOf(filterOn(card, "eq", STEREO, "filter-chain-1"))[0]).toBe("eq"));

  it("does not exist for a pair whose master is gone, or is a group", () => {
    const group = sinkOf("roomtone_group_x");
    const filters = [filterOn(card, "orphan", REAR), filterOn(group, "loop", STEREO)];
    expect(findOutputs(snapshotOf([group, sinkOf("auto_null")], filters), 1)).toEqual([]);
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
