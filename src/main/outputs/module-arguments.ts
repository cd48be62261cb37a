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

function formatValue(value: string | Record<string, string>): string {
  if (typeof value !== "string") return `'${formatModuleArguments(value)}'`;
  return /^[\w.,-]+$/.test(value) ? value : `"${value.replace(/["'\\]/g, "\\$&")}"`;
}

/** No value can end its own quotes. A nested record is a property list, such as `sink_properties`. */
export function formatModuleArguments(
  values: Record<string, string | Record<string, string>>,
): string {
  return Object.entries(values)
    .map(([key, value]) => `${key}=${formatValue(value)}`)
    .join(" ");
}
