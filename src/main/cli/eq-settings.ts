// The words after `roomtone eq ROOM set`.

import type { Eq, EqChanges, Filter } from "../../shared/eq";
import { isNo, isYes } from "../../shared/words";
import { UserError } from "../base/errors";
import { decimal, isOn, percent, textOf, UNITS } from "./arguments";

const NAMES = ["bass", "treble", "balance", "mono", "preamp", "filter"];
const USAGE =
  'Say what to set, such as "bass 3", "treble -2", "balance L20", "mono on" or "filter PK 63 -5 8"';

/** "bass 3 dB --treble=-2" gives each name with the text after it. */
function settingsIn(words: string[]): [name: string, text: string][] {
  const settings: [string, string][] = [];
  for (const word of textOf(words)
    .split(/[\s=]+/)
    .filter(Boolean)) {
    const name = word.replace(/^--|:$/g, "").toLowerCase();
    const last = settings.at(-1);
    if (NAMES.includes(name)) settings.push([name, ""]);
    else if (last) last[1] = `${last[1]} ${word}`.trim();
    else throw new UserError(`There is no setting ${JSON.stringify(word)}. ${USAGE}`);
  }
  if (settings.length === 0) throw new UserError(USAGE);
  return settings;
}

function balanceOf(text: string): number {
  if (/^cent(re|er)$/i.test(text)) return 0;
  const side = /(?<![a-z])(l|left|r|right)(?![a-z])/i.exec(text);
  if (!side) return percent(text, "Balance");
  return (
    (/^l/i.test(side[0]) ? -1 : 1) * percent(text.replace(side[0], "").trim() || "100", "Balance")
  );
}

/** "PK 63 -5 8" is short for a file's "PK Fc 63 Gain -5 Q 8". */
function filterLineOf(text: string): string {
  const [type = "", ...values] = text
    .replace(/^ON /i, "")
    .replace(/ (?=k?Hz|dB)/gi, "")
    .replace(/ Q ?(?=[\d.])/i, " ")
    .split(" ");
  if (/\bFc\b/i.test(text)) return `Filter: ${/^(ON|OFF) /i.test(text) ? "" : "ON "}${text}`;
  const labels = /^(PK|PEQ|PEAK|LS|HS)/i.test(type) ? ["Fc", "Gain", "Q"] : ["Fc", "Q"];
  if (values.length > labels.length)
    throw new UserError(
      `A filter of type ${type} takes ${labels.join(", ")}, not ${JSON.stringify(text)}`,
    );
  return `Filter: ON ${type} ${values.map((value, index) => `${labels[index]} ${value}`).join(" ")}`;
}

/** `readFilter` takes a line of a file. */
export async function changesOf(
  words: string[],
  eq: Eq,
  readFilter: (line: string) => Promise<Filter>,
): Promise<EqChanges> {
  const changes: EqChanges = {};
  // A removed one keeps its place until the end, so that numbers mean what `show` has printed.
  const filters: (Filter | null)[] = [...eq.filters];
  for (const [name, text] of settingsIn(words)) {
    if (name === "bass") changes.bassDb = decimal(text, "Bass", UNITS.decibels);
    if (name === "treble") changes.trebleDb = decimal(text, "Treble", UNITS.decibels);
    if (name === "preamp") changes.preampDb = decimal(text, "The preamp", UNITS.decibels);
    if (name === "balance") changes.balance = balanceOf(text);
    if (name === "mono") changes.mono = isOn(text || "on");
    if (name !== "filter") continue;
    const [, number, rest = ""] = /^(?:(\d+):? ?)?(.*)/.exec(text) ?? [];
    const index = number === undefined ? filters.length : Number(number) - 1;
    const known = filters[index];
    const isWord = isYes(rest) || isNo(rest) || /^(remove|delete)$/i.test(rest);
    if (rest === "") throw new UserError(USAGE);
    if (index < 0 || index > filters.length || (isWord && !known))
      throw new UserError(`There is no filter ${number ?? "of that number"}`);
    if (known && isWord)
      filters[index] = isYes(rest) || isNo(rest) ? { ...known, enabled: isYes(rest) } : null;
    else filters[index] = await readFilter(filterLineOf(rest));
    changes.filters = filters.filter((one) => one !== null);
  }
  return changes;
}
