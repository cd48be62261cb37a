import { expect, it } from "vitest";
import type { CardState } from "../../../../shared/pairs";
import { nameRefusal, proposedDrafts, requestsOf, withPair, type Draft } from "./drafts";

const card: CardState = {
  id: "card",
  name: "Studio",
  sink: "studio",
  present: true,
  channels: ["aux0", "aux1", "aux2", "aux3", "aux4", "aux5"],
  pairs: [],
  proposed: [
    { channels: ["aux0", "aux1"], name: "First", warning: null },
    { channels: ["aux2", "aux3"], name: "Second", warning: null },
    { channels: ["aux4", "aux5"], name: "Third", warning: null },
  ],
  kept: false,
  profile: null,
  widerProfiles: [],
  notes: [],
};

it("breaks up the pairs that a new one takes its channels from, and keeps the card's order", () => {
  expect(requestsOf(withPair(proposedDrafts(card), ["aux3", "aux0"], card))).toEqual([
    { channels: ["aux3", "aux0"], name: undefined },
    { channels: ["aux4", "aux5"], name: "Third" },
  ]);
});

it("keeps the name of a pair that is made again the other way round", () => {
  const named = [{ channels: ["aux0", "aux1"], name: " Den " }];
  expect(requestsOf(withPair(named, ["aux1", "aux0"], card))).toEqual([
    { channels: ["aux1", "aux0"], name: "Den" },
  ]);
});

it.each([
  ["", null],
  ["Den", null],
  [" second ", "Another pair has this name"],
  ["書".repeat(22), "A name can be at most 64 bytes long"],
])("judges the name %j", (name, refusal) => {
  const draft: Draft = { channels: ["aux0", "aux1"], name };
  expect(nameRefusal(draft, [draft, ...proposedDrafts(card).slice(1)])).toBe(refusal);
});
