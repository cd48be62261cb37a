// The text files of REW, Equalizer APO and AutoEq.

import {
  MAX_FILTERS,
  MAX_TEXT_BYTES,
  MAX_TONE_DB,
  type EqAnswers,
  type EqChanges,
  type Filter,
  type Side,
} from "../../../shared/eq";
import { linesOf } from "../../../shared/text-file";
import { UserError } from "../../base/errors";
import { decimalOf, filterOf } from "./filter-line";

const MAX_NOTES = 20;
const QUOTED_LENGTH = 48;
const FILTER = /^(?:Filter ?#?\d* ?: ?)?(ON|OFF) (.*)/i;
/** A row of REW's table: number, enabled, control, type, frequency, gain and Q. */
const ROW = /^\d+ (True|False) (?:Auto|Manual) (\S+)(?: (\S+))?(?: (\S+))?(?: (\S+))?/i;
const COMMANDS =
  /^(Channel|Convolution|Copy|Delay|Device|Else|ElseIf|EndIf|Eval|GraphicEQ|If|Include|LoudnessCorrection|Stage|VSTPlugin) ?:/i;
/** What `writeEqFile` says in comments, since the format has no words for it. */
const OWN = /^# Roomtone (bass|treble|balance|mono)(?:: (-?\d+|on|off))?$/;

type Channels = Side | "both" | "other";

function channelsOf(text: string): Channels {
  const names = text.toUpperCase().split(/[ ,;]+/);
  const has = (...some: string[]): boolean => [...some, "ALL"].some((name) => names.includes(name));
  if (has("L", "1")) return has("R", "2") ? "both" : "left";
  return has("R", "2") ? "right" : "other";
}

function asFilterLine(line: string): string {
  const [, enabled, type = "", hz, gain, q] = ROW.exec(line) ?? [];
  if (enabled === undefined) return line;
  const width = q === undefined ? "" : ` Q ${q}`;
  return `${/true/i.test(enabled) ? "ON" : "OFF"} ${type.replace("_", "")} Fc ${hz} Hz Gain ${gain} dB${width}`;
}

class Reader {
  readonly eq: EqChanges = {};
  readonly filters: Filter[] = [];
  readonly notes: string[] = [];
  readonly preampsDb = { left: 0, right: 0 };
  isEq = false;
  private channels: Channels = "both";
  private toneControl: "bassDb" | "trebleDb" | null = null;

  /** Gives why it is skipped, if it is. */
  read(line: string): string | null {
    const [, own, value] = OWN.exec(line) ?? [];
    if (own === "bass" || own === "treble") this.toneControl = `${own}Db`;
    if (own === "balance") this.eq.balance = Math.max(-100, Math.min(100, Number(value) || 0));
    if (own === "mono") this.eq.mono = value === "on";
    if (line === "" || line.startsWith("#")) return null;

    const [, channels] = /^Channel ?: ?(.*)/i.exec(line) ?? [];
    if (channels !== undefined) {
      this.channels = channelsOf(channels);
      return null;
    }
    const [, state, words = ""] = FILTER.exec(asFilterLine(line)) ?? [];
    const isPreamp = /^Pre-?amp\b/i.test(line);
    const isFilter = state !== undefined && (/^Filter|^\d/i.test(line) || / Fc/i.test(line));
    if (!isFilter && !isPreamp) {
      if (/^Filter ?#?\d* ?:.* Fc/i.test(line))
        throw new UserError("The filter is neither ON nor OFF");
      const command = COMMANDS.exec(line)?.[1];
      return command ? `Roomtone has no ${command}` : "it is no filter";
    }
    if (this.channels === "other") return "it is for neither the left nor the right";
    return isPreamp ? this.readPreamp(line) : this.readFilter(words, state?.toUpperCase() === "ON");
  }

  private readPreamp(line: string): null {
    const gainDb = decimalOf(
      /^[^\d+-]*?([-+]?\d*[.,]?\d+) ?(dB)? ?(#.*)?$/i.exec(line)?.[1] ?? "none",
    );
    if (!(Math.abs(gainDb) <= 60))
      throw new UserError("The preamp must be a number from -60 to 60 dB");
    if (this.channels !== "right") this.preampsDb.left += gainDb;
    if (this.channels !== "left") this.preampsDb.right += gainDb;
    this.isEq = true;
    return null;
  }

  private readFilter(words: string, enabled: boolean): string | null {
    const { toneControl, channels } = this;
    this.toneControl = null;
    if (/^None\b/i.test(words)) return null;
    let filter: Filter | null;
    try {
      filter = filterOf(words.replace(/ ?#.*/, ""));
    } catch (error) {
      if (enabled) throw error;
      return "it is off, and not a whole filter";
    }
    if (!filter) return "Roomtone has no such kind of filter";
    this.isEq = true;
    if (toneControl && Math.abs(filter.gainDb) <= MAX_TONE_DB) this.eq[toneControl] = filter.gainDb;
    else
      this.filters.push({
        ...filter,
        enabled,
        ...((channels === "left" || channels === "right") && { side: channels }),
      });
    return null;
  }
}

function quoted(line: string): string {
  const text = line.replace(/\p{C}/gu, "?");
  return `"${text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text}"`;
}

export function readEqFile(text: string): EqAnswers["eq/file/read"] {
  if (text.length > MAX_TEXT_BYTES) throw new UserError("It is too large to be an EQ");
  const reader = new Reader();
  const { notes, preampsDb } = reader;
  const heading: number[] = [];
  // A spreadsheet puts a line in quotes, and pads it with empty cells.
  const lines = linesOf(text).map((line) =>
    line
      .replaceAll('"', "")
      .replace(/[\s;]+/g, " ")
      .replace(/(?<![, ])[, ]+$|^[, ]+/g, ""),
  );
  for (const [index, line] of lines.entries()) {
    try {
      const why = reader.read(line);
      if (why === "it is no filter" && !reader.isEq && !/\bFc\b/i.test(line))
        heading.push(index + 1);
      else if (why) notes.push(`Line ${index + 1} is skipped, since ${why}: ${quoted(line)}`);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      throw new UserError(`Line ${index + 1}: ${error.message}: ${quoted(line)}`);
    }
  }
  const isGraphic = /^\s*GraphicEQ/im.test(text) && reader.filters.length === 0;
  if (isGraphic) throw new UserError("It is a graphic EQ. Export the parametric one");
  if (!reader.isEq)
    throw new UserError(
      'It is no EQ: it has no line like "Filter 1: ON PK Fc 100 Hz Gain -3 dB Q 2"',
    );

  const filters =
    reader.filters.length > MAX_FILTERS
      ? reader.filters.filter(({ enabled }) => enabled)
      : reader.filters;
  if (filters.length > MAX_FILTERS)
    throw new UserError(`It has ${filters.length} filters, and a room can have ${MAX_FILTERS}`);
  if (notes.length > MAX_NOTES)
    notes.splice(MAX_NOTES, notes.length, `So are ${notes.length - MAX_NOTES} more lines`);
  if (heading.length > 0)
    notes.unshift(
      heading.length > 1
        ? `Lines ${heading[0]} to ${heading.at(-1)} are skipped as a heading`
        : `Line ${heading[0]} is skipped as a heading`,
    );
  if (filters !== reader.filters) notes.push("The filters that are off are left out, to make room");
  const preampDb = Math.max(-60, Math.min(0, preampsDb.left, preampsDb.right));
  if (preampsDb.left !== preampDb || preampsDb.right !== preampDb)
    notes.push(`The preamp is ${preampDb} dB on both sides`);
  return { eq: { ...reader.eq, enabled: true, preampDb, filters }, notes };
}
