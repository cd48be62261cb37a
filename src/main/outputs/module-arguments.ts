// The `key=value` arguments of a PulseAudio module, and the property lists nested in them.

import type { ServerSnapshot } from "../../native/pulse/introspect";
import { pipeWireHas, pipeWireVersionOf } from "./pipewire-versions";

/**
 * How a server reads a backslash in a nested list. PulseAudio takes one level of them away, and
 * PipeWire two. Before 0.3.67 it took none: a backslash shielded the next character, and stayed.
 */
export type Dialect = "pulseaudio" | "pipewire" | "early-pipewire";

type Properties = Record<string, string>;
export type ModuleValues = Record<string, string | Properties>;

const ARGUMENT =
  /([^\s=]+)\s*=\s*(?:"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|((?:\\.|[^\s\\])*))/gsu;
const WORD = /^[\w.,-]+$/;
const NEEDS_ESCAPES = /["'\\]/;
/** Text that PipeWire would take for JSON, and pass on as it is. */
const LOOKS_LIKE_JSON = /^["[{]|^null$/;

export function dialectOf(snapshot: Pick<ServerSnapshot, "serverName">): Dialect {
  const version = pipeWireVersionOf(snapshot);
  if (version === null) return "pulseaudio";
  return pipeWireHas("argumentEscapes", version) ? "pipewire" : "early-pipewire";
}

export function parseModuleArguments(text: string): Record<string, string> {
  return Object.fromEntries(
    Array.from(text.matchAll(ARGUMENT), ([, key, double, single, bare]) => [
      key,
      (double ?? single ?? bare ?? "").replace(/\\(.)/gsu, "$1"),
    ]),
  );
}

function join(values: Properties, format: (value: string) => string, separator = " "): string {
  return Object.entries(values)
    .map(([key, value]) => `${key}=${format(value)}`)
    .join(separator);
}

function quote(value: string): string {
  return WORD.test(value) ? value : `"${value.replace(/["'\\]/g, "\\$&")}"`;
}

/** With no way to escape, a delimiter must be found that the value does not hold. */
function quoteEarly(value: string): string {
  if (WORD.test(value)) return value;
  if (/^(?:\\.|[^"\\])*$/su.test(value)) return `"${value}"`;
  if (/^(?:\\.|[^'\\])*$/su.test(value)) return `'${value}'`;
  if (/^(?!["'])(?:\\.|[^ \\])*$/su.test(value)) return value;
  // There is none, so the nearest characters stand in.
  return quoteEarly(value.endsWith("\\") ? `${value.slice(0, -1)}⧵` : value.replaceAll("'", "’"));
}

/** A JSON string with no space and no quote inside it. */
function asJson(value: string): string {
  const code = (text: string): string => text.charCodeAt(0).toString(16).padStart(4, "0");
  return `"${value.replace(/["'\\ ]/g, (text) => `\\u${code(text)}`)}"`;
}

function formatList(key: string, list: Properties, dialect: Dialect, viaJson: boolean): string {
  const misread = (value: string): boolean => viaJson && LOOKS_LIKE_JSON.test(value);
  if (dialect === "pipewire") {
    const inner = join(list, (value) => quote(misread(value) ? asJson(value) : value));
    return `${key}='${inner.replace(/['\\]/g, "\\$&")}'`;
  }
  const plain = !Object.values(list).some((value) => NEEDS_ESCAPES.test(value) || misread(value));
  if (dialect === "pulseaudio" || plain) return `${key}='${join(list, quote)}'`;
  // Both quotes are used up inside, so the list itself has none, and then it can have no space.
  if (viaJson) return `${key}=${join(list, (value) => `'${asJson(value)}'`, "")}`;
  // A null sink takes any argument for a property, which spares one level of quotes.
  return join(list, quoteEarly);
}

/**
 * No value can end its own quotes. A nested record is a property list, such as `sink_properties`.
 * On PipeWire, every module but the null sink reads that list once more, as JSON.
 */
export function formatModuleArguments(
  values: ModuleValues,
  dialect: Dialect = "pulseaudio",
  module = "module-null-sink",
): string {
  return Object.entries(values)
    .map(([key, value]) =>
      typeof value === "string"
        ? `${key}=${dialect === "early-pipewire" ? quoteEarly(value) : quote(value)}`
        : formatList(key, value, dialect, module !== "module-null-sink"),
    )
    .join(" ");
}
