import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { pairLabel, type CardState, type PairChange, type PairState } from "../../../shared/pairs";
import { channelKey, proposePairs, resolveChannels } from "../../outputs/channels";
import { freeNameFrom } from "../rooms/names";
import { planPairs } from "./plan";

const FRONT = ["front-left", "front-right"];
const REAR = ["rear-left", "rear-right"];
const SURROUND = [...FRONT, ...REAR, "front-center", "lfe"];
const AUX = Array.from({ length: 64 }, (_, index) => `aux${index}`);

function existing(name: string, channels: string[], owner: PairState["owner"]): PairState {
  const room = channelKey(channels);
  return { room, name, sink: room, channels, owner, kept: false, present: true, problem: null };
}

function plan(change: Partial<Extract<PairChange, { type: "pair/apply" }>>, pairs: PairState[]) {
  const taken = pairs.flatMap(({ channels }) => channels);
  const card: CardState = {
    id: "id",
    name: "Card",
    sink: "card",
    present: true,
    channels: SURROUND,
    pairs,
    proposed: proposePairs(SURROUND, taken).map((channels) => ({
      channels,
      name: "",
      warning: null,
    })),
    kept: false,
    profile: null,
    widerProfiles: [],
    notes: [],
  };
  const named = [
    { id: "group", name: "Rear" },
    ...pairs.map(({ sink, name }) => ({ id: sink, name })),
  ];
  return planPairs(
    card,
    { type: "pair/apply", card: "card", ...change },
    {
      named,
      roomOf: (channels) => named.find(({ id }) => id === channelKey(channels)),
      sinkNameOf: channelKey,
      defaultName: (channels, others) =>
        freeNameFrom(pairLabel(channels), [...named, ...others], ""),
    },
  ).map(({ action, name, kept }) => `${action} ${name}${kept ? ", kept" : ""}`);
}

describe("proposing pairs", () => {
  it("offers an odd channel, and one whose partner is taken, as mono", () => {
    expect(proposePairs([...FRONT, "lfe"], [])).toEqual([FRONT, ["lfe"]]);
    expect(proposePairs(AUX.slice(0, 5), ["aux0"])).toEqual([["aux1"], ["aux2", "aux3"], ["aux4"]]);
  });

  it("uses every free channel exactly once", () => {
    const positions = fc.shuffledSubarray([...SURROUND, "rear-center", "side-left", ...AUX]);
    const property = fc.property(positions, positions, (all, taken) => {
      const free = all.filter((channel) => !taken.includes(channel));
      expect(proposePairs(all, taken).flat().sort()).toEqual(free.sort());
    });
    fc.assert(property, { seed: 5 });
  });
});

describe("naming channels", () => {
  const card = { name: "Card", channels: [...SURROUND, "aux3", "mono", "mono"] };

  it.each([
    [" Rear Left", "rear-left"],
    ["fr", "front-right"],
    ["centre", "front-center"],
    ["Sub", "lfe"],
    ["AUX 3", "aux3"],
    ["3", "rear-left"],
  ])("reads %j as %s", (text, position) => {
    expect(resolveChannels([text], card)).toEqual([position]);
  });

  it.each([
    [["side-left"], 'Card has no channel "side-left"'],
    [["0"], 'Card has no channel "0"'],
    [["FL", ""], 'Card has no channel ""'],
    [["FL", "1"], "front-left is named twice"],
    [["mono"], "several channels named mono"],
  ])("refuses %j", (texts, message) => {
    expect(() => resolveChannels(texts, card)).toThrow(message);
  });
});

describe("planning pairs", () => {
  const hall = existing("Hall", FRONT, "roomtone");

  it("completes a split with free names, and keeps all of it", () => {
    expect(plan({ keep: true }, [hall])).toEqual([
      "update Hall, kept",
      "create Rear 2, kept",
      "create Centre and sub, kept",
    ]);
  });

  it("does nothing when repeated", () => {
    const pairs = [{ channels: FRONT, name: "Hall" }];
    expect(plan({ pairs, update: false }, [{ ...hall, kept: true }])).toEqual(["none Hall, kept"]);
  });

  it("lets two rooms trade names", () => {
    const pairs = [
      { channels: FRONT, name: "Den" },
      { channels: REAR, name: "Hall" },
    ];
    const den = existing("Den", REAR, "roomtone");
    expect(plan({ pairs }, [hall, den])).toEqual(["update Den", "update Hall"]);
  });

  it.each([
    [[{ channels: ["lfe"], name: "hall" }], 'The name "Hall" is already taken'],
    [[{ channels: ["lfe"], name: "Rear" }], 'The name "Rear" is already taken'],
    [["lfe", "FC"].map((own) => ({ channels: [own], name: "A" })), 'The name "A" is already taken'],
    [[{ channels: ["lfe"] }, { channels: ["FC", "lfe"] }], "lfe cannot be in two pairs"],
    [[{ channels: ["lfe", "FR"] }], 'front-right is already in the pair "Hall"'],
    [[{ channels: REAR }], '"Theirs", which Roomtone did not make'],
  ])("refuses %j", (pairs, message) => {
    expect(() => plan({ pairs }, [hall, existing("Theirs", REAR, "other")])).toThrow(message);
  });
});
