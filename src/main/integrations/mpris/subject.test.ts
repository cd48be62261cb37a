import { expect, it } from "vitest";
import type { NowPlayingState } from "../../../shared/now-playing";
import { chooseSubject } from "./subject";

const entry = (id: string, playing: boolean, ...controls: string[]) =>
  ({ id, playing, controls }) as NowPlayingState;

it.each([
  ["nothing before anything has played", [entry("a", false, "play")], undefined, undefined],
  ["the group that plays", [entry("a", false), entry("b", true)], undefined, "b"],
  ["the same group when another starts", [entry("a", true), entry("b", true)], "b", "b"],
  ["a paused group that can resume", [entry("a", false, "play")], "a", "a"],
  ["a playing group over a paused one", [entry("a", false, "play"), entry("b", true)], "a", "b"],
  ["nothing once it cannot resume", [entry("a", false, "pause")], "a", undefined],
  ["nothing once the server has gone", [], "a", undefined],
])("steers %s", (_, entries, currentId, id) => {
  expect(chooseSubject(entries, currentId)?.id).toBe(id);
});
