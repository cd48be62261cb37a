// One filter in the words of Equalizer APO and REW: "PK Fc 63.8 Hz Gain -5.0 dB Q 8.06".

import { filterField, hasGain, type Filter, type FilterType } from "../../../shared/eq";
import { USUAL_RATE } from "../../../shared/eq-response";
import { UserError } from "../../base/errors";

/** The first of each type is the one that is written. */
export const TYPE_WORDS: Record<FilterType, string[]> = {
  peak: ["PK", "PEQ", "MODAL", "PEAK"],
  "low-shelf": ["LSC", "LS", "LSQ"],
  "high-shelf": ["HSC", "HS", "HSQ"],
  "low-pass": ["LPQ", "LP"],
  "high-pass": ["HPQ", "HP"],
  "band-pass": ["BP"],
  notch: ["NO", "NOTCH"],
  "all-pass": ["AP"],
};
/** What Equalizer APO assumes without a width. */
const USUAL = { slope: 0.9, notchQ: 30, passQ: Math.SQRT1_2 };
const DB_PER_SLOPE = 12;
/** With digits in groups of three, or a decimal point or comma, or both. */
const NUMBER = String.raw`[-+]?(?:\d{1,3}(?:[ '’.,]\d{3})+(?:[.,]\d+)?(?![\d.,])|\d*[.,]?\d+(?:e[-+]?\d+)?)`;

/** For a number that is never in the thousands. */
export function decimalOf(text: string): number {
  return Number(text.replace(",", "."));
}

/** `others` are the line's other numbers, which show what its decimal mark is. */
function hertzOf(text: string, others: string): number {
  const digits = text.replace(/[ '’]/g, "");
  const [, whole = "", mark = "", rest = ""] =
    /^(\d{1,3})([.,])(\d{3}(?:[.,]\d+)?)$/.exec(digits) ?? [];
  if (!mark) return decimalOf(digits);
  const [small, large] = [decimalOf(digits), decimalOf(whole + rest)];
  const isHertz = (hz: number): boolean => filterField.shape.hz.safeParse(hz).success;
  if (!isHertz(small) || others.includes(mark === "." ? "," : ".")) return large;
  if (!isHertz(large) || others.split(" ").every((one) => /[.,]\d{3}/.test(one))) return small;
  throw new UserError(`"${text} Hz" can mean ${small} or ${large}. Write one of those`);
}

function qOfSlope(slope: number, gainDb: number): number {
  const a = 10 ** (gainDb / 40);
  return 1 / Math.sqrt((a + 1 / a) * (1 / slope - 1) + 2);
}

function slopeOfQ(q: number, gainDb: number): number {
  const a = 10 ** (gainDb / 40);
  return 1 / ((1 / q ** 2 - 2) / (a + 1 / a) + 1);
}

function qOfOctaves(octaves: number, hz: number): number {
  const omega = (2 * Math.PI * hz) / USUAL_RATE;
  return 1 / (2 * Math.sinh(((Math.LN2 / 2) * octaves * omega) / Math.sin(omega)));
}

function usualQ(type: FilterType, gainDb: number): number {
  if (type === "peak" || type === "all-pass")
    throw new UserError("The filter has no Q or bandwidth");
  if (type === "notch") return USUAL.notchQ;
  return hasGain(type) ? qOfSlope(USUAL.slope, gainDb) : USUAL.passQ;
}

/** Null for a type that Roomtone does not have. `text` has single spaces. */
export function filterOf(text: string): Filter | null {
  const word = /^[a-z\d]*/i.exec(text)?.[0].toUpperCase() ?? "";
  const type = (Object.keys(TYPE_WORDS) as FilterType[]).find((one) =>
    TYPE_WORDS[one].includes(word),
  );
  if (!type) return null;
  const after = (label: string, end = "(?=[ ,;]|$|dB|k?Hz)"): string | undefined =>
    new RegExp(`${label} ?[=:]? ?(${NUMBER})${end}(?![.,]\\d)`, "i").exec(
      text.slice(word.length),
    )?.[1];
  const [fc, gain, width, octaves, slope] = [
    after(" Fc"),
    after(" Gain"),
    after(" Q"),
    after(" BW(?: Oct)?"),
    after("^", " ?dB"),
  ];
  if (fc === undefined) throw new UserError('The filter has no frequency, such as "Fc 100 Hz"');
  if (gain === undefined && hasGain(type))
    throw new UserError('The filter has no gain, such as "Gain -3 dB"');
  if (width === undefined && / Q\b/i.test(text.slice(word.length).replace(/^ Q Fc/i, "")))
    throw new UserError("The filter's Q is no number");

  const gainDb = hasGain(type) ? decimalOf(gain ?? "0") : 0;
  let hz = /\d ?kHz/i.test(text)
    ? 1000 * decimalOf(fc)
    : hertzOf(fc, [gain, width ?? octaves].filter(Boolean).join(" "));
  let q: number | undefined;
  if (width !== undefined) q = decimalOf(width);
  else if (slope !== undefined && type.endsWith("shelf"))
    q = qOfSlope(decimalOf(slope) / DB_PER_SLOPE, gainDb);
  else if (octaves !== undefined) q = qOfOctaves(decimalOf(octaves), hz);
  if (
    q !== undefined &&
    !(q > 0 && Number.isFinite(q)) &&
    filterField.shape.hz.safeParse(hz).success
  )
    throw new UserError("With that width, the filter would be unstable");
  // Given a width, these two name the corner where the others name the middle.
  if (q !== undefined && (word === "LS" || word === "HS"))
    hz *= 10 ** (((word === "LS" ? 1 : -1) * Math.abs(gainDb)) / 80 / slopeOfQ(q, gainDb));

  const { data, error } = filterField.safeParse({ type, hz, gainDb, q: q ?? usualQ(type, gainDb) });
  if (!data) throw new UserError(error.issues[0]?.message ?? "The filter is not valid");
  return data;
}
