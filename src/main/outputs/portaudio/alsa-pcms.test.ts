import { expect, it } from "vitest";
import { userPcms } from "./alsa-pcms";

it("leaves out ALSA's aliases, templates, and new names for them", () => {
  const pcms = {
    default: { type: "plug" },
    surround51: "cards.pcm.surround51",
    plughw: { "@args": {} },
    mine: "default",
  };
  expect(userPcms(pcms, {}).map(({ name, objection }) => [name, objection])).toEqual([
    ["plughw", "It takes arguments"],
    ["mine", "It is another name for default"],
  ]);
});

it("takes the end of a chain, also one that is the default, by its description", () => {
  const pcms = {
    mixer: { type: "dmix", slave: { pcm: "hw:0" } },
    soft: { type: "softvol", slave: "shared" },
    den: { type: "plug", slave: { pcm: "plug:soft" }, hint: { description: "The den" } },
    default: { type: "plug", slave: { pcm: "den" } },
  };
  expect(
    userPcms(pcms, { shared: { pcm: "mixer" } }).filter((pcm) => !pcm.objection),
  ).toMatchObject([{ name: "den", description: "The den" }]);
});

it("names a slave that nothing defines", () => {
  const pcms = { amp: { type: "pulse" }, porch: { type: "plug", slave: { pcm: "apm" } } };
  expect(userPcms(pcms, {}).map((pcm) => pcm.undefinedSlave)).toEqual([undefined, "apm"]);
});

it.each([
  [{ type: "pulse" }, undefined],
  [{ type: "plug", slave: { channels: 8 } }, 8],
  [{ type: "plug", slave: "six" }, 6],
  [{ type: "plug", slave: { channels: 8 }, ttable: { 0: { 2: 1 }, 1: { 3: 1 } } }, 2],
  [{ type: "dshare", slave: { channels: 8 } }, undefined],
])("reads from %j that it has %s channels", (pcm, channelCount) => {
  expect(userPcms({ pcm }, { six: { channels: 6 } })[0]?.channelCount).toBe(channelCount);
});
