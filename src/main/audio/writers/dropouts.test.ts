import { expect, it } from "vitest";
import { Dropouts } from "./dropouts";

it.each<[string, number[], number, string | null]>([
  ["two hiccups are none", [0, 0.5], 1, null],
  ["nor are three that are far apart", [0, 6, 12], 12, null],
  ["one every other second is known within 5 s", [0, 2, 4], 4, "at 4"],
  ["it lasts for as long as they go on", [0, 1, 2, 6.5, 11, 15.5], 20, "at 15.5"],
  ["it is over 5 s after the last", [0, 1, 2], 7, null],
  ["a hiccup long after that is none", [0, 1, 2, 30], 30, null],
])("%s", (_, seconds, askedAt, reason) => {
  const dropouts = new Dropouts();
  for (const at of seconds) dropouts.note(`at ${at}`, 1000 * at);
  expect(dropouts.reasonAt(1000 * askedAt)).toBe(reason);
});
