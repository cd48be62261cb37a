// Writes SPA-JSON that every PipeWire reads alike. Strings are always quoted.

export type SpaValue = string | number | boolean | null | readonly SpaValue[] | SpaObject;

export interface SpaObject {
  /** A key whose value is undefined is left out. */
  readonly [key: string]: SpaValue | undefined;
}

const INDENT = "    ";
const WIDTH = 80;
const BARE_KEY = /^(?!(?:true|false|null)$)[a-z][\w.-]*$/i;

/** The text of a whole file: its sections, with no braces around them. */
export function formatSpaJson(sections: SpaObject): string {
  return assignments(sections, "")
    .map((section) => `${section}\n`)
    .join("\n");
}

function assignments(object: SpaObject, indent: string): string[] {
  return Object.entries(object).flatMap(([key, value]) =>
    value === undefined
      ? []
      : `${BARE_KEY.test(key) ? key : quote(key)} = ${format(value, indent)}`,
  );
}

function format(value: SpaValue, indent: string): string {
  if (typeof value === "string") return quote(value);
  if (value === null || typeof value !== "object") return String(value);
  const inner = indent + INDENT;
  const [open, parts, close] = isList(value)
    ? ["[", value.map((item) => format(item, inner)), "]"]
    : ["{", assignments(value, inner), "}"];
  const oneLine = [open, ...parts, close].join(" ");
  const simple = isList(value) ? value.every((item) => typeof item !== "object") : parts.length < 2;
  if (indent !== "" && simple && !oneLine.includes("\n") && oneLine.length < WIDTH) return oneLine;
  return [open, ...parts.map((part) => inner + part), indent + close].join("\n");
}

function isList(value: SpaValue): value is readonly SpaValue[] {
  return Array.isArray(value);
}

/** JSON leaves DEL as it is, and older PipeWire stops reading at one. */
function quote(text: string): string {
  return JSON.stringify(text).replaceAll("\x7f", "\\u007f");
}
