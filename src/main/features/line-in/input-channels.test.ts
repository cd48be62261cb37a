import { expect, it } from "vitest";
import { auxMap, FIVE_ONE } from "../../../../e2e/support/channel-maps";
import { chooseChannels, missingChannelOf, numbersOf, recordedChannelsOf } from "./input-channels";

const inputWith = (channels: string[]) => ({ name: "usb", description: "Interface", channels });

it.each([
  [["mono"], 0, 0],
  [["front-right", "front-left"], 1, 0],
  [FIVE_ONE, 0, 1],
  [auxMap(18), 0, 1],
  [["mono", "mono", "mono", "mono"], 0, 1],
])("of %j it plays %i and %i, unless the user has chosen", (all, left, right) =>
  expect(recordedChannelsOf({}, inputWith(all))).toEqual({ all, left, right }),
);

it("keeps a choice through a profile that has other names, and misses it in a narrower one", () => {
  const choices = {};
  chooseChannels(choices, "usb", [1]);
  chooseChannels(choices, "usb", numbersOf(["RL", "rear right"], inputWith(FIVE_ONE)));
  expect(recordedChannelsOf(choices, inputWith(auxMap(6)))).toMatchObject({ left: 2, right: 3 });
  expect(missingChannelOf(choices, inputWith(auxMap(6)))).toBeUndefined();
  expect(missingChannelOf(choices, inputWith(auxMap(2)))).toBe(3);
});

it("takes a number where names repeat, and refuses what is not there", () => {
  const input = inputWith(["mono", "mono", "mono", "mono"]);
  expect(numbersOf([4, "3"], input)).toEqual([4, 3]);
  for (const number of [0, 5, -1])
    expect(() => numbersOf([number], input)).toThrow(`Interface has no channel "${number}"`);
  expect(() => numbersOf([2, 2], input)).toThrow("named twice");
});
