// The `key=value` arguments of a PulseAudio module, and the property lists nested in them.

const ARGUMENT =
  /([^\s=]+)\s*=\s*(?:"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|((?:\\.|[^\s\\])*))/gsu;

export function parseModuleArguments(text: string): Record<string, string> {
  return Object.fromEntries(
    Array.from(text.matchAll(ARGUMENT), ([, key, double, single, bare]) => [
      key,
      (double ?? single ?? bare ?? "").replace(/\\(.)/gsu, "$1"),
    ]),
  );
}

function doubleQuoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

function formatList(values: Record<string, string>): string {
  return Object.entries(values)
    .map(([key, value]) => `${key}=${/^[\w.,-]+$/.test(value) ? value : doubleQuoted(value)}`)
    .join(" ");
}

/**
 * No value can end its own quotes. A nested record is a property list, such as `sink_properties`.
 * Only double quotes are used, because the servers disagree about `\'`.
 */
export function formatModuleArguments(
  values: Record<string, string | Record<string, string>>,
): string {
  return formatList(
    Object.fromEntries(
      Object.entries(values).map(([key, value]) => [
        key,
        typeof value === "string" ? value : formatList(value),
      ]),
    ),
  );
}
