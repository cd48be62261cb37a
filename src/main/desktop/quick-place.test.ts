import { expect, it } from "vitest";
import { placeQuickWindow } from "./quick-place";

it.each([
  ["a top panel", { x: 1900, y: 10 }, { x: 0, y: 30, width: 1920, height: 1050 }, [1552, 38, 480]],
  [
    "a bottom panel",
    { x: 900, y: 1070 },
    { x: 0, y: 0, width: 1920, height: 1040 },
    [720, 552, 480],
  ],
  [
    "a low screen on the left",
    { x: -790, y: 0 },
    { x: -800, y: 0, width: 800, height: 400 },
    [-792, 8, 384],
  ],
])("stays on screen beside %s", (_, pointer, workArea, [x, y, height]) => {
  expect(placeQuickWindow(pointer, workArea)).toEqual({ x, y, width: 360, height });
});
