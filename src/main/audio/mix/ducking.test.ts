import { expect, it } from "vitest";
import { computerLevel, fadeTowards } from "./ducking";
import { fadeGainAt, NO_FADE } from "./fade";

it("a block that is written late, for a time before a sound was lowered, keeps its level", () => {
  const fade = fadeTowards(computerLevel(true), NO_FADE, 1000);
  expect([999, 1000].map((localUs) => fadeGainAt(fade, localUs))).toEqual([1, 0.25]);
});
