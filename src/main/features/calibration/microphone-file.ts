// A microphone's calibration file: a frequency, a level and perhaps a phase on each line.

import { MAX_TEXT_BYTES } from "../../../shared/eq";
import { linesOf } from "../../../shared/text-file";
import { UserError } from "../../base/errors";

const LEAST_POINTS = 5;
const MOST_DB = 40;
const NUMBER = /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i;

interface Point {
  hz: number;
  db: number;
}

/** A comma between digits is a decimal mark where something else parts the columns. */
function columnsOf(line: string): string[] {
  const text = line
    .replaceAll('"', " ")
    .replace(/[\s,;]+$/, "")
    .trim();
  return text.split(/[\s;]/.test(text) ? /\s*;\s*|\s*,\s+|\s+,\s*|\s+/ : ",");
}

/** Gives how much too loud the microphone hears each frequency, in dB. */
export function readMicrophoneFile(text: string): (hz: number) => number {
  if (text.length > MAX_TEXT_BYTES)
    throw new UserError("The microphone's file is too large to be one");
  const points: Point[] = [];
  for (const [index, line] of linesOf(text).entries()) {
    const columns = columnsOf(line);
    if (!NUMBER.test(columns[0] ?? "")) continue;
    const [hz = Number.NaN, db = Number.NaN] = columns.map((one) =>
      NUMBER.test(one) ? Number(one.replace(",", ".")) : Number.NaN,
    );
    if (Number.isNaN(db) && points.length === 0) continue;
    const where = `Line ${index + 1} of the microphone's file`;
    if (!(Math.abs(db) <= MOST_DB))
      throw new UserError(`${where} has no level from -${MOST_DB} to ${MOST_DB} dB`);
    if (!Number.isFinite(hz) || hz < (points.at(-1)?.hz ?? 0))
      throw new UserError(`${where} has a frequency out of order`);
    points.push({ hz, db });
  }
  if (points.length < LEAST_POINTS)
    throw new UserError("The microphone's file has no lines of a frequency and a level");
  return (hz) => {
    const above = points.find((point) => point.hz > hz);
    const below = points.findLast((point) => point.hz <= hz);
    if (!above || !below) return (above ?? below)?.db ?? 0;
    return below.db + ((above.db - below.db) * (hz - below.hz)) / (above.hz - below.hz);
  };
}
