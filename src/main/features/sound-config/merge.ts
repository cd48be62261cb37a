// What a program's files say together. Every value keeps the file and line that it comes from.

import type { Config } from "./load-config";
import { isNull, type SpaEntry, type SpaNode } from "./spa-json";

const OVERRIDE = "override.";

export function section(config: Config, name: string): SpaNode | undefined {
  if (config.program === "wireplumber") {
    const entries = config.files.flatMap((file) => file.entries);
    return mergeDeep([], entries).find(([key]) => key === name)?.[1];
  }
  // Within one PipeWire file, a repeated section replaces the earlier one.
  const parts = config.files
    .map((file) => file.entries.findLast(([key]) => key === name)?.[1])
    .filter((part) => part !== undefined)
    .filter((part) => !isNull(part));
  return parts.length === 0 ? undefined : parts.reduce(joinShallow);
}

/** Without the files that the server cannot read. */
export function asServerReads(config: Config): Config {
  return { ...config, files: config.files.filter((file) => !file.refused) };
}

/** PipeWire's way: a later value replaces an earlier one whole, even a list. */
function joinShallow(earlier: SpaNode, later: SpaNode): SpaNode {
  if (earlier.kind === "array" && later.kind === "array") {
    return { ...earlier, items: [...earlier.items, ...later.items] };
  }
  if (earlier.kind === "object" && later.kind === "object") {
    return { ...earlier, entries: [...new Map([...earlier.entries, ...later.entries])] };
  }
  return earlier.kind === "text" ? later : earlier;
}

/** WirePlumber's way: lists append and objects merge at every depth, unless told to override. */
function mergeDeep(earlier: SpaEntry[], later: SpaEntry[]): SpaEntry[] {
  const merged = new Map<string, SpaNode>();
  for (const [key, value] of [...earlier, ...later]) {
    const name = key.startsWith(OVERRIDE) ? key.slice(OVERRIDE.length) : key;
    const old = name === key ? merged.get(name) : undefined;
    if (old?.kind === "object" && value.kind === "object") {
      merged.set(name, { ...old, entries: mergeDeep(old.entries, value.entries) });
    } else {
      merged.set(name, old && value.kind !== "text" ? joinShallow(old, value) : value);
    }
  }
  return [...merged];
}
