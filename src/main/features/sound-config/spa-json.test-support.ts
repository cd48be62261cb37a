import type { SpaEntry, SpaNode } from "./spa-json";

interface PlainReader {
  plain(this: void, node: SpaNode): unknown;
  plainObject(this: void, entries: SpaEntry[]): Record<string, unknown>;
}

/** Turns parsed SPA-JSON into plain values. `valueOf` says what each word or string stands for. */
export function plainReader(valueOf: (node: SpaNode & { kind: "text" }) => unknown): PlainReader {
  const plain: PlainReader["plain"] = (node) => {
    if (node.kind === "text") return valueOf(node);
    return node.kind === "array" ? node.items.map(plain) : plainObject(node.entries);
  };
  const plainObject: PlainReader["plainObject"] = (entries) =>
    Object.fromEntries(entries.map(([key, value]) => [key, plain(value)]));
  return { plain, plainObject };
}
