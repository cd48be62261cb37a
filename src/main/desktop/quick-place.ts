import type { Point, Rectangle } from "electron";

const WIDTH = 360;
const HEIGHT = 480;
const MARGIN = 8;

/** Linux does not say where the tray is, but the pointer has just clicked it. */
export function placeQuickWindow(pointer: Point, workArea: Rectangle): Rectangle {
  const width = Math.min(WIDTH, workArea.width - 2 * MARGIN);
  const height = Math.min(HEIGHT, workArea.height - 2 * MARGIN);
  const centred = (on: number, size: number, start: number, extent: number): number =>
    Math.round(Math.max(start + MARGIN, Math.min(on - size / 2, start + extent - MARGIN - size)));
  return {
    x: centred(pointer.x, width, workArea.x, workArea.width),
    y: centred(pointer.y, height, workArea.y, workArea.height),
    width,
    height,
  };
}
